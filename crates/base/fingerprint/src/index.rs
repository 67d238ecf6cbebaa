//! The index of a crate's items, and the text in which build scripts pass it on.

use std::collections::BTreeMap;

/// All that fingerprints need to know about one crate.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Crate {
    pub(crate) name: String,
    /// The full path of each module, starting with the crate's name.
    pub(crate) modules: Vec<String>,
    pub(crate) imports: Vec<Import>,
    /// The members of an impl or a trait come directly after it.
    pub(crate) items: Vec<Item>,
    /// The manifest's text for each third-party dependency, by its name in code.
    pub(crate) dependencies: BTreeMap<String, String>,
}

/// One name that a `use` brings into a module.
#[derive(Debug, PartialEq)]
pub(crate) struct Import {
    pub(crate) module: String,
    /// The name in `module`, or `*` for a glob.
    pub(crate) name: String,
    pub(crate) path: String,
    /// A hash of its attributes, such as `#[cfg(unix)]`. Empty if it has none.
    pub(crate) condition: String,
}

/// The unit of code that is either in a fingerprint or not.
#[derive(Debug, PartialEq)]
pub(crate) struct Item {
    pub(crate) module: String,
    pub(crate) kind: Kind,
    /// The names that it defines. Only a macro or its invocation has more than one.
    pub(crate) names: Vec<String>,
    /// A hash of its tokens.
    pub(crate) hash: String,
    pub(crate) mentions: Mentions,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Kind {
    /// A struct, an enum or a union.
    Type,
    /// A trait without its members.
    Trait,
    Alias,
    /// A function, a constant or a static.
    Value,
    /// A `macro_rules!` definition, whose name comes first among the item's names.
    Macro,
    /// A macro that is invoked in the place of an item.
    Invocation,
    /// An impl without its members: the paths of its type and its trait, where it has them.
    Impl(String, String),
    /// A method, a constant or a type of an impl or a trait.
    Member,
}

/// What an item's tokens refer to.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Mentions {
    /// Each path, local variables included. The path of a macro ends in `!`. A path
    /// from an attribute is also listed with a final `*`: if it names a module, all of it counts.
    pub(crate) paths: Vec<String>,
    /// The names that follow `::`, and the methods that are called.
    pub(crate) members: Vec<String>,
    /// Whether it holds an impl for a type that it does not define itself.
    pub(crate) implements: bool,
    /// Whether it depends on a generated file or on an environment variable.
    pub(crate) opaque: bool,
}

impl Crate {
    /// A line for each entry, with tabs between fields and spaces within lists.
    pub(crate) fn to_text(&self) -> String {
        let mut lines = vec![format!("crate\t{}", self.name)];
        lines.extend(self.modules.iter().map(|path| format!("mod\t{path}")));
        let dependencies = self.dependencies.iter();
        lines.extend(dependencies.map(|(name, text)| format!("dependency\t{name}\t{text}")));
        lines.extend(self.imports.iter().map(|import| {
            let fields = [
                &import.module,
                &import.name,
                &import.path,
                &import.condition,
            ];
            format!("use\t{}", fields.map(String::as_str).join("\t"))
        }));
        lines.extend(self.items.iter().map(|item| {
            let kind = match &item.kind {
                Kind::Impl(target, implemented) => format!("Impl {target} {implemented}"),
                kind => format!("{kind:?}"),
            };
            let Mentions { paths, members, implements, opaque } = &item.mentions;
            let [names, paths, members] = [&item.names, paths, members].map(|list| list.join(" "));
            let Item { module, hash, .. } = item;
            format!("item\t{module}\t{kind}\t{names}\t{hash}\t{paths}\t{members}\t{implements}\t{opaque}")
        }));
        lines.join("\n")
    }

    pub(crate) fn from_text(text: &str) -> Result<Self, String> {
        let mut index = Self::default();
        let list = |text: &str| text.split_whitespace().map(String::from).collect();
        for line in text.lines() {
            let unreadable = || format!("a dependency's index has the unknown line `{line}`");
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["crate", name] => index.name = name.into(),
                ["mod", path] => index.modules.push(path.into()),
                ["dependency", name, text] => {
                    index.dependencies.insert(name.into(), text.into());
                }
                ["use", module, name, path, condition] => index.imports.push(Import {
                    module: module.into(),
                    name: name.into(),
                    path: path.into(),
                    condition: condition.into(),
                }),
                [
                    "item",
                    module,
                    kind,
                    names,
                    hash,
                    paths,
                    members,
                    implements,
                    opaque,
                ] => {
                    index.items.push(Item {
                        module: module.into(),
                        kind: Kind::from_text(kind).ok_or_else(unreadable)?,
                        names: list(names),
                        hash: hash.into(),
                        mentions: Mentions {
                            paths: list(paths),
                            members: list(members),
                            implements: implements == "true",
                            opaque: opaque == "true",
                        },
                    });
                }
                _ => return Err(unreadable()),
            }
        }
        Ok(index)
    }
}

impl Kind {
    fn from_text(text: &str) -> Option<Self> {
        Some(match text.split(' ').collect::<Vec<_>>()[..] {
            ["Type"] => Self::Type,
            ["Trait"] => Self::Trait,
            ["Alias"] => Self::Alias,
            ["Value"] => Self::Value,
            ["Macro"] => Self::Macro,
            ["Invocation"] => Self::Invocation,
            ["Member"] => Self::Member,
            ["Impl", target, implemented] => Self::Impl(target.into(), implemented.into()),
            _ => return None,
        })
    }
}
