//! Writers of files that no library would write.

/// An EDF whose channel `c` holds `1000 c + first + i` at sample `i`.
#[derive(Clone)]
pub(crate) struct Edf {
    pub(crate) start: &'static str,
    pub(crate) reserved: &'static str,
    pub(crate) count: Option<&'static str>,
    pub(crate) record_s: &'static str,
    pub(crate) records: usize,
    pub(crate) first: usize,
    pub(crate) channels: Vec<Channel>,
    pub(crate) stamps: Vec<f64>,
    /// What follows the stamp of each record.
    pub(crate) notes: Vec<&'static str>,
}

#[derive(Clone)]
pub(crate) struct Channel {
    pub(crate) label: &'static str,
    pub(crate) unit: &'static [u8],
    pub(crate) ranges: [&'static str; 4],
    pub(crate) samples: usize,
}

impl Edf {
    /// Three records of 1 s at 10 Hz, with a gain of 1 µV.
    pub(crate) fn new(labels: &[&'static str]) -> Self {
        let channel = |&label| Channel {
            label,
            unit: b"uV",
            ranges: ["-32768", "32767", "-32768", "32767"],
            samples: 10,
        };
        Self {
            start: "17.03.1910.00.00",
            reserved: "",
            count: None,
            record_s: "1",
            records: 3,
            first: 0,
            channels: labels.iter().map(channel).collect(),
            stamps: Vec::new(),
            notes: Vec::new(),
        }
    }

    pub(crate) fn at(self, start: &'static str) -> Self {
        Self { start, ..self }
    }

    pub(crate) fn stamped(self, reserved: &'static str, stamps: &[f64]) -> Self {
        Self {
            reserved,
            records: stamps.len(),
            stamps: stamps.into(),
            ..self
        }
    }

    pub(crate) fn bytes(&self) -> Vec<u8> {
        let mut channels = self.channels.clone();
        if !self.stamps.is_empty() {
            let notes = Self::new(&["EDF Annotations"]).channels.remove(0);
            channels.push(Channel {
                samples: 30,
                ..notes
            });
        }
        let count = self.count.map_or(self.records.to_string(), Into::into);
        let mut out = format!(
            "{:8}{:80}{:80}{}{:<8}{:44}{count:8}{:8}{:<4}",
            "0",
            "MRN4711 F 02-MAY-1951 Jane_Doe",
            "Startdate 17-MAR-2019 Ward9",
            self.start,
            256 * (channels.len() + 1),
            self.reserved,
            self.record_s,
            channels.len()
        )
        .into_bytes();
        for (field, width) in [16, 80, 8, 8, 8, 8, 8, 80, 8, 32].into_iter().enumerate() {
            for channel in &channels {
                let mut bytes: Vec<u8> = match field {
                    0 => channel.label.into(),
                    2 => channel.unit.into(),
                    3..=6 => channel.ranges[field - 3].into(),
                    8 => channel.samples.to_string().into(),
                    _ => Vec::new(),
                };
                bytes.resize(width, b' ');
                out.extend(bytes);
            }
        }
        for record in 0..self.records {
            for (c, channel) in self.channels.iter().enumerate() {
                let first = 1000 * c + self.first + record * channel.samples;
                out.extend((first..first + channel.samples).flat_map(|v| (v as i16).to_le_bytes()));
            }
            if let Some(stamp) = self.stamps.get(record) {
                let note = self.notes.get(record).unwrap_or(&"");
                out.extend(format!("{:\0<60}", format!("{stamp:+}\x14\x14\0{note}")).bytes());
            }
        }
        out
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct MatStyle {
    pub(crate) big_endian: bool,
    pub(crate) compressed: bool,
    /// Doubles stored as bytes, as MATLAB does with small whole numbers.
    pub(crate) narrow: bool,
}

impl MatStyle {
    /// A file of double matrices, each given by name, shape and value at row and column.
    pub(crate) fn file(self, variables: &[Variable]) -> Vec<u8> {
        self.of(variables
            .iter()
            .map(|variable| self.matrix(variable.0, variable)))
    }

    /// A file of one struct with these fields, and a last one that is a cell array of text.
    pub(crate) fn struct_file(
        self,
        name: &str,
        fields: &[Variable],
        texts: (&str, &[&str]),
    ) -> Vec<u8> {
        let names = fields.iter().map(|field| field.0).chain([texts.0]);
        let names: String = names.map(|name| format!("{name:\0<32}")).collect();
        let mut body = self.tagged(5, &self.words([32, 0])[..4]);
        body.extend(self.tagged(1, names.as_bytes()));
        body.extend(fields.iter().flat_map(|field| self.matrix("", field)));
        let text =
            |text: &&str| self.array(4, "", [1, text.len()], &self.tagged(16, text.as_bytes()));
        let cells: Vec<u8> = texts.1.iter().flat_map(text).collect();
        body.extend(self.array(1, "", [1, texts.1.len()], &cells));
        self.of([self.array(2, name, [1, 1], &body)])
    }

    fn of(self, arrays: impl IntoIterator<Item = Vec<u8>>) -> Vec<u8> {
        let mut out = format!("{:124}", "MATLAB 5.0 MAT-file").into_bytes();
        out.extend(if self.big_endian {
            b"\x01\0MI"
        } else {
            b"\0\x01IM"
        });
        for mut array in arrays {
            if self.compressed {
                array = miniz_oxide::deflate::compress_to_vec_zlib(&array, 1);
                out.extend(self.words([15, array.len()]));
            }
            out.extend(array);
        }
        out
    }

    fn matrix(self, name: &str, &(_, [rows, columns], value): &Variable) -> Vec<u8> {
        let values = (0..rows * columns).map(|i| value(i % rows, i / rows));
        let data = match self {
            Self { narrow: true, .. } => {
                self.tagged(2, &values.map(|v| v as u8).collect::<Vec<_>>())
            }
            Self {
                big_endian: true, ..
            } => self.tagged(9, &values.flat_map(f64::to_be_bytes).collect::<Vec<_>>()),
            _ => self.tagged(9, &values.flat_map(f64::to_le_bytes).collect::<Vec<_>>()),
        };
        self.array(6, name, [rows, columns], &data)
    }

    fn array(self, class: usize, name: &str, shape: [usize; 2], body: &[u8]) -> Vec<u8> {
        let parts = [
            self.tagged(6, &self.words([class, 0])),
            self.tagged(5, &self.words(shape)),
            self.tagged(1, name.as_bytes()),
            body.into(),
        ];
        self.tagged(14, &parts.concat())
    }

    fn words(self, words: [usize; 2]) -> Vec<u8> {
        let bytes = if self.big_endian {
            u32::to_be_bytes
        } else {
            u32::to_le_bytes
        };
        words.map(|word| bytes(word as u32)).concat()
    }

    fn tagged(self, code: usize, data: &[u8]) -> Vec<u8> {
        let mut out = [&self.words([code, data.len()]), data].concat();
        out.resize(out.len().next_multiple_of(8), 0);
        out
    }
}

pub(crate) type Variable<'a> = (&'a str, [usize; 2], &'a dyn Fn(usize, usize) -> f64);

pub(crate) fn mat(variables: &[Variable]) -> Vec<u8> {
    MatStyle::default().file(variables)
}
