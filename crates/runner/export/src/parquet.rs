//! A table as Parquet.

use std::sync::Arc;

use epicycle_data::{Cells, Table};
use epicycle_engine::Result;
use parquet::basic::{LogicalType, Repetition, Type as Physical};
use parquet::data_type::{ByteArray, ByteArrayType, DoubleType};
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::types::Type;
use serde_json::Value;

const ROWS_PER_GROUP: usize = 1 << 20;

/// A missing value is null. `facts` go where pandas finds a frame's `attrs`.
pub(crate) fn write(table: &Table, facts: &Value) -> Result<Vec<u8>> {
    let mut fields = Vec::new();
    for column in table.columns() {
        let field = match column.cells {
            Cells::Numbers(_) => Type::primitive_type_builder(&column.name, Physical::DOUBLE),
            Cells::Text(_) => Type::primitive_type_builder(&column.name, Physical::BYTE_ARRAY)
                .with_logical_type(Some(LogicalType::String)),
        };
        fields.push(Arc::new(
            field.with_repetition(Repetition::OPTIONAL).build()?,
        ));
    }
    let schema = Type::group_type_builder("schema")
        .with_fields(fields)
        .build()?;
    let metadata = vec![KeyValue::new("PANDAS_ATTRS".into(), facts.to_string())];
    let properties = WriterProperties::builder()
        .set_key_value_metadata(Some(metadata))
        .build();
    let mut file = SerializedFileWriter::new(Vec::new(), Arc::new(schema), Arc::new(properties))?;
    for start in (0..table.rows()).step_by(ROWS_PER_GROUP) {
        let rows = start..table.rows().min(start + ROWS_PER_GROUP);
        let mut group = file.next_row_group()?;
        for column in table.columns() {
            let Some(mut writer) = group.next_column()? else {
                unreachable!("the schema has a field for each column")
            };
            match &column.cells {
                Cells::Numbers(values) => {
                    let (levels, present) = split(&values[rows.clone()], |value| {
                        Some(*value).filter(|value| !value.is_nan())
                    });
                    writer
                        .typed::<DoubleType>()
                        .write_batch(&present, Some(&levels), None)?
                }
                Cells::Text(texts) => {
                    let (levels, present) = split(&texts[rows.clone()], |text| {
                        (!text.is_empty()).then(|| ByteArray::from(text.as_str()))
                    });
                    writer
                        .typed::<ByteArrayType>()
                        .write_batch(&present, Some(&levels), None)?
                }
            };
            writer.close()?;
        }
        group.close()?;
    }
    Ok(file.into_inner()?)
}

/// For each cell whether it is present, and those that are.
fn split<T, P>(cells: &[T], present: impl Fn(&T) -> Option<P>) -> (Vec<i16>, Vec<P>) {
    let all: Vec<Option<P>> = cells.iter().map(present).collect();
    (
        all.iter().map(|cell| i16::from(cell.is_some())).collect(),
        all.into_iter().flatten().collect(),
    )
}
