//! The tree of variables in a file. Nothing is read until it is asked for.

use std::ops::Range;
use std::path::Path;

use epicycle_data::{Error, Result};
use ndarray::{Array2, ShapeBuilder};

use super::number::Storage;
use super::stream::{Element, Stream, damaged};
use crate::file::{Input, fault};
use crate::text::decode_8_bit;

const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const CELL: u8 = 1;
const STRUCT: u8 = 2;
const CHAR: u8 = 4;
const SPARSE: u8 = 5;
const DOUBLE: u8 = 6;
const OPAQUE: u8 = 17;
/// Deflate cannot shrink anything by more, so a larger claim is false.
const MOST_COMPRESSION: u64 = 1032;
const CHUNK_BYTES: u64 = 1 << 20;
const DEEPEST: usize = 16;

pub(crate) struct Mat {
    pub(super) input: Input,
    pub(crate) variables: Vec<Node>,
    big_endian: bool,
    stream: Option<Stream>,
}

/// The header of a variable, cell or field.
#[derive(Clone)]
pub(crate) struct Node {
    /// Its address.
    pub(crate) name: String,
    pub(crate) shape: Vec<usize>,
    class: u8,
    logical: bool,
    complex: bool,
    pub(super) element: Element,
    /// What follows the header, among the element's inflated bytes.
    pub(super) body: Range<u64>,
}

/// A place among the cells or fields of a node. It only moves forwards, which
/// is the cheap way through compressed bytes.
pub(super) struct Children {
    parent: Node,
    pub(super) fields: Vec<String>,
    index: usize,
    at: u64,
}

struct Tag {
    code: u32,
    data: Range<u64>,
    next: u64,
}

impl Node {
    pub(crate) fn len(&self) -> usize {
        self.shape.iter().product()
    }

    /// Whether it is real numbers, or logicals, in rows and columns.
    pub(crate) fn is_matrix(&self) -> bool {
        (DOUBLE..=15).contains(&self.class)
            && !self.complex
            && self.shape[2..].iter().all(|&n| n == 1)
    }

    pub(super) fn is_logical(&self) -> bool {
        self.logical
    }

    pub(super) fn is_char(&self) -> bool {
        self.class == CHAR
    }

    pub(crate) fn is_cell(&self) -> bool {
        self.class == CELL
    }

    pub(crate) fn is_struct(&self) -> bool {
        self.class == STRUCT
    }

    pub(crate) fn class_name(&self) -> String {
        const NAMES: [&str; 16] = [
            "cell",
            "struct",
            "object",
            "char",
            "sparse",
            "double",
            "single",
            "int8",
            "uint8",
            "int16",
            "uint16",
            "int32",
            "uint32",
            "int64",
            "uint64",
            "function_handle",
        ];
        match NAMES
            .get(usize::from(self.class).wrapping_sub(1))
            .unwrap_or(&"object")
        {
            _ if self.logical && self.class != SPARSE => "logical".into(),
            name if self.complex => format!("complex {name}"),
            name => (*name).into(),
        }
    }

    /// Its name, shape and class, for a message.
    pub(crate) fn summary(&self) -> String {
        let shape: Vec<String> = self.shape.iter().map(usize::to_string).collect();
        format!(
            "`{}` ({} {})",
            self.name,
            shape.join("×"),
            self.class_name()
        )
    }
}

impl Mat {
    /// Lists the variables of a file that is known to be MAT v5.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        if crate::file_kind(path)? != crate::FileKind::Mat {
            return Err(fault(path, "this is not a MAT file")
                .hint("name a file saved with `save('x.mat', '-v7')`"));
        }
        let input = Input::open(path)?;
        let mut mat = Self {
            big_endian: input.up_to(126, 2)? == b"MI",
            input,
            variables: Vec::new(),
            stream: None,
        };
        let mut at = 128;
        while at + 8 <= mat.input.len {
            let mut tag = [0; 8];
            mat.input.fill(at, &mut tag)?;
            let (code, len) = (mat.word(&tag[..4]), u64::from(mat.word(&tag[4..])));
            if (code, len) == (0, 0) && mat.input.len - at < 4096 {
                break;
            }
            let (compressed, end) = (code == COMPRESSED, at + 8 + len);
            if end > mat.input.len {
                let cause = format!(
                    "the file is cut short: the variable at byte {at} needs {} more bytes",
                    end - mat.input.len
                );
                return Err(fault(path, cause).hint("copy or download it again"));
            }
            let element = Element {
                bytes: if compressed { at + 8..end } else { at..end },
                compressed,
            };
            let most = if compressed {
                len * MOST_COMPRESSION
            } else {
                len + 8
            };
            let (node, _) = mat.node(&element, 0..most)?;
            // MATLAB keeps the insides of objects in a variable with no name.
            if !node.name.is_empty() {
                mat.variables.push(node);
            }
            at = end;
        }
        Ok(mat)
    }

    pub(crate) fn fault(&self, cause: impl std::fmt::Display) -> Error {
        fault(&self.input.path, cause)
    }

    /// The values of a matrix.
    pub(crate) fn matrix(&mut self, node: &Node) -> Result<Array2<f64>> {
        let (storage, data) = self.numbers(node)?;
        let mut values = Vec::new();
        self.chunks(&node.element, data, |bytes| {
            storage.decode(bytes, &mut values)
        })?;
        Array2::from_shape_vec((node.shape[0], node.shape[1]).f(), values)
            .map_err(|_| self.damaged(&node.element))
    }

    /// Checks the checksum of the variable last read, if it is compressed.
    pub(crate) fn verify(&mut self) -> Result<()> {
        self.stream
            .as_mut()
            .map_or(Ok(()), |stream| stream.verify(&self.input))
    }

    /// The rows of a char matrix, or the strings of a cell array.
    pub(crate) fn strings(&mut self, node: &Node) -> Result<Vec<String>> {
        if !node.is_cell() {
            return self.rows_of_text(node);
        }
        let mut children = self.children(node)?;
        let mut strings = Vec::new();
        while let Some(child) = self.next(&mut children)? {
            strings.push(self.rows_of_text(&child)?.join(" "));
        }
        Ok(strings)
    }

    /// Visits `node`, and what it holds for as long as `visit` returns true.
    pub(crate) fn walk(
        &mut self,
        node: &Node,
        widest: usize,
        visit: &mut impl FnMut(&Node) -> bool,
    ) -> Result<()> {
        let mut open = Vec::new();
        let mut current = Some(node.clone());
        loop {
            match current {
                Some(node)
                    if visit(&node)
                        && (node.is_cell() || node.is_struct())
                        && open.len() < DEEPEST =>
                {
                    open.push(self.children(&node)?);
                }
                Some(_) => {}
                None => drop(open.pop()),
            }
            let Some(children) = open.last_mut() else {
                return Ok(());
            };
            current = if children.index < widest {
                self.next(children)?
            } else {
                None
            };
        }
    }

    /// The variables, with as much of their insides as is cheap to reach.
    pub(super) fn outline(&mut self) -> Result<Vec<Node>> {
        let mut nodes = Vec::new();
        for variable in self.variables.clone() {
            let cheap = !variable.element.compressed || variable.body.end < 16 << 20;
            let most = nodes.len() + 200;
            self.walk(&variable, 64, &mut |node| {
                nodes.push(node.clone());
                cheap && nodes.len() < most
            })?;
        }
        Ok(nodes)
    }

    /// How and where the values of a matrix are stored.
    pub(super) fn numbers(&mut self, node: &Node) -> Result<(Storage, Range<u64>)> {
        if !node.is_matrix() {
            let hint = match node.class {
                CELL => format!("name one of its cells, such as `{}{{1}}`", node.name),
                STRUCT => format!("name one of its fields, as in `{}.FIELD`", node.name),
                SPARSE => format!("save `full({})` instead", node.name),
                _ => "name, or save, a real numeric matrix with two dimensions".into(),
            };
            return Err(self
                .fault(format!(
                    "{} is not a matrix of real numbers",
                    node.summary()
                ))
                .hint(hint));
        }
        let (code, data) = if node.len() == 0 {
            (9, 0..0)
        } else {
            self.tag(&node.element, node.body.clone())
                .map(|tag| (tag.code, tag.data))?
        };
        Storage::new(code, self.big_endian)
            .filter(|storage| {
                (node.len() as u64).checked_mul(storage.width as u64) == Some(data.end - data.start)
            })
            .map(|storage| (storage, data))
            .ok_or_else(|| self.damaged(&node.element))
    }

    pub(super) fn children(&mut self, node: &Node) -> Result<Children> {
        let mut children = Children {
            parent: node.clone(),
            fields: Vec::new(),
            index: 0,
            at: node.body.start,
        };
        if node.is_struct() {
            let width = self.tag(&node.element, node.body.clone())?;
            let names = self.tag(&node.element, width.next..node.body.end)?;
            let width = self.small(&node.element, &width)?;
            let width = width.get(..4).map_or(1, |bytes| self.word(bytes).max(1)) as usize;
            let name = |bytes: &[u8]| {
                decode_8_bit(bytes.split(|&b| b == 0).next().unwrap_or_default()).into_owned()
            };
            children.fields = self
                .small(&node.element, &names)?
                .chunks(width)
                .map(name)
                .collect();
            children.at = names.next;
        }
        Ok(children)
    }

    pub(super) fn next(&mut self, children: &mut Children) -> Result<Option<Node>> {
        let Children {
            parent,
            fields,
            index,
            at,
        } = children;
        let each = if parent.is_cell() { 1 } else { fields.len() };
        if each == 0 || *index / each >= parent.len() {
            return Ok(None);
        }
        let (mut child, next) = self.node(&parent.element, *at..parent.body.end)?;
        child.name = match fields.get(*index % each) {
            None => format!("{}{{{}}}", parent.name, *index + 1),
            Some(field) if parent.len() == 1 => format!("{}.{field}", parent.name),
            Some(field) => format!("{}({}).{field}", parent.name, *index / each + 1),
        };
        (*index, *at) = (*index + 1, next);
        Ok(Some(child))
    }

    fn rows_of_text(&mut self, node: &Node) -> Result<Vec<String>> {
        if node.len() == 0 {
            return Ok(Vec::new());
        }
        if !node.is_char() {
            return Err(self
                .fault(format!("{} is not text", node.summary()))
                .hint("save names as a cell array of char, with `cellstr`"));
        }
        let tag = self.tag(&node.element, node.body.clone())?;
        let mut bytes = Vec::new();
        self.chunks(&node.element, tag.data, |chunk| {
            bytes.extend_from_slice(chunk)
        })?;
        let mut codes: Vec<f64> = Vec::new();
        if tag.code == 16 {
            // SciPy counts characters, and MATLAB counts UTF-16 units.
            let text = String::from_utf8_lossy(&bytes);
            codes.extend(text.chars().map(|c| f64::from(u32::from(c))));
            if codes.len() != node.len() {
                codes = text.encode_utf16().map(f64::from).collect();
            }
        } else {
            let unsigned = match tag.code {
                1 => 2,
                17 => 4,
                18 => 6,
                code => code,
            };
            let storage = Storage::new(unsigned, self.big_endian)
                .ok_or_else(|| self.damaged(&node.element))?;
            storage.decode(&bytes, &mut codes);
        }
        if codes.len() != node.len() {
            return Err(self.damaged(&node.element));
        }
        let row = |row: usize| {
            let mut units = Vec::new();
            for &code in codes[row..].iter().step_by(node.shape[0]) {
                match char::from_u32(code as u32) {
                    Some(c) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
                    None => units.push(code as u16),
                }
            }
            String::from_utf16_lossy(&units)
                .trim_matches([' ', '\0'])
                .to_owned()
        };
        Ok((0..node.shape[0]).map(row).collect())
    }

    /// The node at the start of `within`, and where the next one starts.
    fn node(&mut self, element: &Element, within: Range<u64>) -> Result<(Node, u64)> {
        let whole = self.tag(element, within)?;
        let end = whole.data.end;
        let mut node = Node {
            name: String::new(),
            shape: vec![0, 0],
            class: DOUBLE,
            logical: false,
            complex: false,
            element: element.clone(),
            body: end..end,
        };
        if whole.code != MATRIX {
            return Err(self.damaged(element));
        } else if whole.data.is_empty() {
            return Ok((node, whole.next));
        }
        let mut last = self.tag(element, whole.data)?;
        let flags = self.small(element, &last)?;
        let flags = self.word(flags.get(..4).ok_or_else(|| self.damaged(element))?);
        (node.class, node.logical, node.complex) =
            (flags as u8, flags & 0x200 != 0, flags & 0x800 != 0);
        if node.class == OPAQUE {
            node.shape = vec![1, 1];
        } else {
            last = self.tag(element, last.next..end)?;
            let sizes = self.small(element, &last)?;
            node.shape = sizes
                .chunks_exact(4)
                .map(|size| self.word(size) as usize)
                .collect();
        }
        let len = node
            .shape
            .iter()
            .try_fold(1_usize, |len, &size| len.checked_mul(size));
        if node.shape.len() < 2 || len.is_none() {
            return Err(self.damaged(element));
        }
        last = self.tag(element, last.next..end)?;
        node.name = decode_8_bit(&self.small(element, &last)?).into_owned();
        node.body = last.next.min(end)..end;
        Ok((node, whole.next))
    }

    fn tag(&mut self, element: &Element, within: Range<u64>) -> Result<Tag> {
        let at = within.start;
        let mut bytes = [0; 8];
        bytes.copy_from_slice(self.read(element, at, 8)?);
        let (first, len) = (self.word(&bytes[..4]), u64::from(self.word(&bytes[4..])));
        // Up to four bytes of data are packed into the tag itself.
        let (data, next) = match u64::from(first >> 16) {
            0 => (at + 8..at + 8 + len, at + 8 + len.next_multiple_of(8)),
            packed => (at + 4..at + 4 + packed, at + 8),
        };
        if data.end > within.end.min(next) {
            return Err(self.damaged(element));
        }
        Ok(Tag {
            code: first & 0xffff,
            data,
            next,
        })
    }

    /// The data of a tag in a header, which is never long.
    fn small(&mut self, element: &Element, tag: &Tag) -> Result<Vec<u8>> {
        match tag.data.end - tag.data.start {
            len if len > CHUNK_BYTES => Err(self.damaged(element)),
            len => Ok(self.read(element, tag.data.start, len as usize)?.to_vec()),
        }
    }

    /// Memory is taken as bytes arrive, never on a header's word.
    fn chunks(
        &mut self,
        element: &Element,
        data: Range<u64>,
        mut take: impl FnMut(&[u8]),
    ) -> Result<()> {
        for at in data.clone().step_by(CHUNK_BYTES as usize) {
            take(self.read(element, at, CHUNK_BYTES.min(data.end - at) as usize)?);
        }
        Ok(())
    }

    fn read(&mut self, element: &Element, at: u64, len: usize) -> Result<&[u8]> {
        if self
            .stream
            .as_ref()
            .is_some_and(|stream| stream.element != *element)
        {
            self.stream = None;
        }
        let stream = self
            .stream
            .get_or_insert_with(|| Stream::new(element.clone(), None));
        stream.read(&self.input, at, len)
    }

    fn word(&self, bytes: &[u8]) -> u32 {
        let bytes = [bytes[0], bytes[1], bytes[2], bytes[3]];
        if self.big_endian {
            u32::from_be_bytes(bytes)
        } else {
            u32::from_le_bytes(bytes)
        }
    }

    fn damaged(&self, element: &Element) -> Error {
        damaged(&self.input, element)
    }
}
