//! Reads a crate's source into its index, leaving out the tests.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use proc_macro2::TokenStream;
use quote::ToTokens;

use crate::digest::hash;
use crate::index::{Crate, Import, Item, Kind};
use crate::mentions::{Scan, imported};
use crate::tokens::{Token, normalised, written};

/// Reads a file of the package.
pub(crate) type Load<'a> = &'a dyn Fn(&Path) -> io::Result<String>;

/// Indexes the crate whose root is the file `root`.
pub(crate) fn parse_crate(
    name: &str,
    root: &Path,
    dependencies: BTreeMap<String, String>,
    load: Load<'_>,
) -> io::Result<Crate> {
    let index = Crate {
        name: name.into(),
        dependencies,
        ..Crate::default()
    };
    let mut parser = Parser { index, load };
    let module = Module {
        path: name,
        file: root,
        folder: root.parent().unwrap_or(root),
        conditions: "",
    };
    parser.file(module, &load(root)?)?;
    Ok(parser.index)
}

struct Parser<'a> {
    index: Crate,
    load: Load<'a>,
}

/// The module that is being read.
#[derive(Clone, Copy)]
struct Module<'a> {
    path: &'a str,
    file: &'a Path,
    /// Where the files of its child modules are.
    folder: &'a Path,
    /// Its attributes and those of its parents, such as `#[cfg(unix)]`.
    conditions: &'a str,
}

impl Parser<'_> {
    fn file(&mut self, module: Module<'_>, text: &str) -> io::Result<()> {
        let file = syn::parse_file(text);
        let file = file.map_err(|error| refuse(module, &format!("it does not parse: {error}")))?;
        self.module(module, &file.attrs, file.items)
    }

    fn module(
        &mut self,
        module: Module<'_>,
        attributes: &[syn::Attribute],
        items: Vec<syn::Item>,
    ) -> io::Result<()> {
        let attributes = tokens_of(attributes);
        if is_test(&attributes) {
            return Ok(());
        }
        let conditions = &(module.conditions.to_owned() + &written(&attributes));
        self.index.modules.push(module.path.into());
        let module = Module {
            conditions,
            ..module
        };
        items
            .into_iter()
            .try_for_each(|item| self.item(module, item))
    }

    fn item(&mut self, module: Module<'_>, item: syn::Item) -> io::Result<()> {
        use syn::Item::{
            Const, Enum, Fn, Impl, Macro, Mod, Static, Struct, Trait, Type, Union, Use,
        };
        let (kind, name) = match item {
            Mod(child) => return self.child(module, child),
            Impl(block) => return self.impl_block(module, block),
            Trait(definition) => return self.trait_definition(module, definition),
            Use(import) => {
                let attributes = tokens_of(&import.attrs);
                if !is_test(&attributes) {
                    let imports = imported(&tokens_of([import.tree]), &[]);
                    self.add_imports(module, imports, &attributes);
                }
                return Ok(());
            }
            Struct(syn::ItemStruct { ref ident, .. })
            | Enum(syn::ItemEnum { ref ident, .. })
            | Union(syn::ItemUnion { ref ident, .. }) => (Kind::Type, Some(ident)),
            Type(ref alias) => (Kind::Alias, Some(&alias.ident)),
            // An unnamed constant can hold impls, as an invocation can.
            Const(ref constant) if constant.ident == "_" => (Kind::Invocation, None),
            Const(syn::ItemConst { ref ident, .. }) | Static(syn::ItemStatic { ref ident, .. }) => {
                (Kind::Value, Some(ident))
            }
            Fn(ref function) => (Kind::Value, Some(&function.sig.ident)),
            Macro(syn::ItemMacro {
                ident: Some(ref name),
                ..
            }) => (Kind::Macro, Some(name)),
            Macro(_) => (Kind::Invocation, None),
            _ => return Err(refuse(module, "it has an `extern` item")),
        };
        self.add(module, kind, name, &item).map(drop)
    }

    fn child(&mut self, parent: Module<'_>, child: syn::ItemMod) -> io::Result<()> {
        let attributes = tokens_of(&child.attrs);
        if is_test(&attributes) {
            return Ok(());
        }
        if child
            .attrs
            .iter()
            .any(|attribute| attribute.path().is_ident("path"))
        {
            return Err(refuse(parent, "it has a module with `#[path]`"));
        }
        let name = child.ident.to_string();
        let folder = &parent.folder.join(name.trim_start_matches("r#"));
        let path = &format!("{}::{name}", parent.path);
        let module = Module {
            path,
            folder,
            ..parent
        };
        if let Some((_, items)) = child.content {
            return self.module(module, &child.attrs, items);
        }
        let conditions = &(parent.conditions.to_owned() + &written(&attributes));
        for file in &[folder.with_extension("rs"), folder.join("mod.rs")] {
            if let Ok(text) = (self.load)(file) {
                return self.file(
                    Module {
                        file,
                        conditions,
                        ..module
                    },
                    &text,
                );
            }
        }
        Err(refuse(parent, &format!("its module `{name}` has no file")))
    }

    fn impl_block(&mut self, module: Module<'_>, mut block: syn::ItemImpl) -> io::Result<()> {
        let members = std::mem::take(&mut block.items);
        let mut own_type = &*block.self_ty;
        while let syn::Type::Reference(reference) = own_type {
            own_type = &reference.elem;
        }
        let is_parameter = |path: &syn::Path| {
            block
                .generics
                .type_params()
                .any(|p| path.is_ident(&p.ident))
        };
        let target = match own_type {
            syn::Type::Path(own) if !is_parameter(&own.path) => plain(&own.path),
            _ => String::new(),
        };
        let implemented = block.trait_.as_ref().map(|(_, path, _)| plain(path));
        if !self.add(
            module,
            Kind::Impl(target, implemented.unwrap_or_default()),
            None,
            &block,
        )? {
            return Ok(());
        }
        for member in &members {
            let name = match member {
                syn::ImplItem::Fn(function) => Some(&function.sig.ident),
                syn::ImplItem::Const(constant) => Some(&constant.ident),
                _ => None,
            };
            self.add(module, Kind::Member, name, member)?;
        }
        Ok(())
    }

    fn trait_definition(
        &mut self,
        module: Module<'_>,
        mut definition: syn::ItemTrait,
    ) -> io::Result<()> {
        let members = std::mem::take(&mut definition.items);
        if !self.add(module, Kind::Trait, Some(&definition.ident), &definition)? {
            return Ok(());
        }
        for member in &members {
            let name = match member {
                syn::TraitItem::Fn(function) => Some(&function.sig.ident),
                syn::TraitItem::Const(constant) => Some(&constant.ident),
                _ => None,
            };
            self.add(module, Kind::Member, name, member)?;
        }
        Ok(())
    }

    /// Adds an item to the index, unless it is only for tests. Says whether it did.
    fn add(
        &mut self,
        module: Module<'_>,
        kind: Kind,
        name: Option<&syn::Ident>,
        source: &dyn ToTokens,
    ) -> io::Result<bool> {
        let tokens = tokens_of([source]);
        if is_test(&tokens) {
            return Ok(false);
        }
        let include = |path: &str| (self.load)(&module.file.with_file_name(path));
        let mut scan = Scan::of(&tokens, &include)?;
        let mut names = Vec::from_iter(name.map(ToString::to_string));
        match kind {
            Kind::Macro | Kind::Invocation => names.append(&mut scan.defined),
            // The only `impl` in these tokens is the item's own.
            Kind::Impl(..) => scan.mentions.implements = false,
            _ => {}
        }
        let text = written(&tokens);
        let parts = [module.conditions, &text].into_iter();
        self.index.items.push(Item {
            module: module.path.into(),
            kind,
            names,
            hash: hash(parts.chain(scan.included.iter().map(String::as_str))),
            mentions: scan.mentions,
        });
        // Treating an import inside a function as the module's can only add to a fingerprint.
        self.add_imports(module, scan.imports, &[]);
        Ok(true)
    }

    fn add_imports(
        &mut self,
        module: Module<'_>,
        imports: Vec<(String, String)>,
        attributes: &[Token],
    ) {
        let condition = (!attributes.is_empty()).then(|| hash([written(attributes)]));
        self.index
            .imports
            .extend(imports.into_iter().map(|(name, path)| Import {
                module: module.path.into(),
                name,
                path,
                condition: condition.clone().unwrap_or_default(),
            }));
    }
}

fn tokens_of<T: ToTokens>(parts: impl IntoIterator<Item = T>) -> Vec<Token> {
    let mut stream = TokenStream::new();
    parts
        .into_iter()
        .for_each(|part| part.to_tokens(&mut stream));
    normalised(stream)
}

/// Whether the attributes at the start of `tokens` keep the item out of all but test builds.
fn is_test(tokens: &[Token]) -> bool {
    let mut attributes = tokens.iter().map_while(|token| match token {
        Token::Group('[', inner) => Some(&inner[..]),
        _ => (token.is("#") || token.is("!")).then_some(&[][..]),
    });
    attributes.any(|attribute| match attribute {
        [name] => name.is("test"),
        [name, Token::Group(_, condition)] if name.is("cfg") => match &condition[..] {
            [only] => only.is("test"),
            [all, Token::Group(_, each)] => all.is("all") && each.iter().any(|one| one.is("test")),
            _ => false,
        },
        _ => false,
    })
}

/// A path without its generic arguments.
fn plain(path: &syn::Path) -> String {
    let segments = path
        .segments
        .iter()
        .map(|segment| segment.ident.to_string());
    segments.collect::<Vec<_>>().join("::")
}

fn refuse(module: Module<'_>, why: &str) -> io::Error {
    io::Error::other(format!(
        "{} cannot be fingerprinted: {why}",
        module.file.display()
    ))
}
