//! What is known of a table's columns, before or after the table exists.

use epicycle_data::{Cells, Meaning, Role, Table};

/// The columns that a table has or may have.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Schema {
    pub(crate) fields: Vec<Field>,
    /// Whether the table may have other columns too.
    pub(crate) open: bool,
}

/// One column of a [`Schema`].
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub(crate) name: String,
    pub(crate) holds: Holds,
    pub(crate) presence: Presence,
    pub(crate) meaning: Meaning,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Holds {
    Numbers,
    Text,
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Presence {
    Always,
    /// Whether the column exists depends on the data, or only some subjects' tables have it.
    Sometimes,
    /// The table exists and [omits](Table::omits) the column.
    Omitted,
}

impl Field {
    /// The column's heading.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the column is known to hold text.
    pub fn is_text(&self) -> bool {
        self.holds == Holds::Text
    }

    /// A column of which only the name is known.
    pub(crate) fn unknown(name: &str, presence: Presence) -> Self {
        Self {
            name: name.into(),
            holds: Holds::Either,
            presence,
            meaning: Meaning::default(),
        }
    }

    /// The name with its unit and role, for the reference.
    pub(crate) fn describe(&self) -> String {
        let role = match self.meaning.role {
            Some(Role::PValue) => Some("p-value"),
            Some(Role::Verdict) => Some("verdict"),
            Some(Role::Flag) => Some("yes or no"),
            _ => self.is_text().then_some("text"),
        };
        let sometimes = (self.presence != Presence::Always).then_some("not always");
        let notes = [role, self.meaning.unit.as_deref(), sometimes];
        let notes: Vec<&str> = notes.into_iter().flatten().collect();
        if notes.is_empty() {
            format!("`{}`", self.name)
        } else {
            format!("`{}` ({})", self.name, notes.join(", "))
        }
    }

    /// Whether `cells` have the declared type. A column with no values fits either type,
    /// because stacking tables converts it.
    fn admits(&self, cells: &Cells) -> bool {
        match (self.holds, cells) {
            (Holds::Numbers, Cells::Text(texts)) => texts.iter().all(String::is_empty),
            (Holds::Text, Cells::Numbers(values)) => values.iter().all(|value| value.is_nan()),
            _ => true,
        }
    }
}

impl Schema {
    /// The columns that are known, left to right.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// Whether the table may have columns besides [`Self::fields`].
    pub fn is_open(&self) -> bool {
        self.open
    }

    pub(crate) fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name == name)
    }

    pub(crate) fn of(table: &Table) -> Self {
        let present = table.columns().iter().map(|column| Field {
            name: column.name.clone(),
            holds: match &column.cells {
                Cells::Numbers(_) => Holds::Numbers,
                Cells::Text(_) => Holds::Text,
            },
            presence: Presence::Always,
            meaning: table.meaning(&column.name).clone(),
        });
        let omitted = table.omitted();
        let omitted = omitted.map(|name| Field::unknown(name, Presence::Omitted));
        Self {
            fields: present.chain(omitted).collect(),
            open: false,
        }
    }

    /// The schema of an input that gathers both tables.
    pub(crate) fn union(mut self, other: Self) -> Self {
        if self == other {
            return self;
        }
        for field in &mut self.fields {
            let absent = Field::unknown(&field.name, Presence::Omitted);
            let twin = other.field(&field.name).unwrap_or(&absent);
            if field.presence != twin.presence {
                field.presence = Presence::Sometimes;
            }
            if field.holds != twin.holds {
                field.holds = Holds::Either;
            }
            field.meaning = std::mem::take(&mut field.meaning).or(&twin.meaning);
        }
        for mut field in other.fields {
            if self.field(&field.name).is_none() {
                if field.presence == Presence::Always {
                    field.presence = Presence::Sometimes;
                }
                self.fields.push(field);
            }
        }
        self
    }

    /// Gives `table` the roles and units of its columns, and notes those that it omits.
    pub(crate) fn annotate(&self, table: Table) -> Table {
        self.fields.iter().fold(table, |table, field| {
            if table.has(&field.name) {
                table.with_meaning(&field.name, field.meaning.clone())
            } else {
                table.omitting(&field.name)
            }
        })
    }

    /// Each way in which `table` differs from this schema.
    pub(crate) fn contradictions(&self, table: &Table) -> Vec<String> {
        let mut found = Vec::new();
        for field in &self.fields {
            let name = &field.name;
            let mut columns = table.columns().iter().filter(|column| column.name == *name);
            if !table.has(name) {
                let is_promised = field.presence == Presence::Always;
                found.extend(is_promised.then(|| format!("`{name}` is missing")));
            } else if !columns.any(|column| field.admits(&column.cells)) {
                let holds = if field.is_text() { "numbers" } else { "text" };
                found.push(format!("`{name}` holds {holds}"));
            }
        }
        let names = table.columns().iter().map(|column| &column.name);
        let undeclared = names.filter(|name| !self.open && self.field(name).is_none());
        found.extend(undeclared.map(|name| format!("`{name}` is not declared")));
        found
    }
}
