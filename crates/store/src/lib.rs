//! A content-addressed cache of plain files.
