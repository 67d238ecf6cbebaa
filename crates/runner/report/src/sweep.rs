//! The page of a sweep: a table and a figure of each headline result across the grid.

use std::path::PathBuf;

use epicycle_compare::{Cell, Headline, Role, headlines};
use epicycle_data::Table;
use epicycle_engine::{Result, Run, Status, Store, Swept};
use epicycle_formats::write_csv;
use epicycle_plot::{Axis, Color, Figure, Line, Panel, Points, Rules};
use minijinja::context;

use crate::preview::image_size;
use crate::{Folder, Notices, flow_text, write_report};

/// More rows than this are drawn in one colour, since no legend could tell them apart.
const MAX_NAMED: usize = 8;

/// Writes each variant's report, and the page over them, which it returns with
/// the headline results.
pub fn write_sweep(
    variants: &[Swept],
    store: &Store,
    folder: &mut Folder,
) -> Result<(PathBuf, Vec<Headline>)> {
    for (index, variant) in variants.iter().enumerate() {
        folder.enter(&format!("variants/{}/", index + 1));
        write_report(&variant.run, store, folder)?;
    }
    folder.enter("");
    let runs: Vec<&Run> = variants.iter().map(|variant| &variant.run).collect();
    let all = headlines(&runs, store)?;
    let keys: Vec<&str> = variants
        .iter()
        .take(1)
        .flat_map(|first| &first.settings)
        .map(|(key, _)| key.as_str())
        .collect();
    let values: Vec<Vec<String>> = variants
        .iter()
        .map(|variant| {
            variant
                .settings
                .iter()
                .map(|(_, value)| flow_text(value))
                .collect()
        })
        .collect();
    let simulated = runs.iter().any(|run| run.simulated);

    let mut results = Vec::new();
    for cells in all.chunk_by(|a, b| a.table == b.table) {
        let (name, columns) = (&cells[0].table, by_column(cells));
        let (table, mut size) = (format!("tables/{name}.csv"), None);
        folder.write(&table, &write_csv(&tabulate(&columns, &keys, &values)))?;
        let mut links = Vec::new();
        if let Some(figure) = draw(&columns, &keys, &values) {
            let files = if simulated {
                figure.badge("Simulated data")
            } else {
                figure
            }
            .render()?;
            size = image_size(&files.png);
            for (ending, bytes) in [
                ("svg", files.svg.into_bytes()),
                ("png", files.png),
                ("pdf", files.pdf),
            ] {
                let path = format!("figures/{name}.{ending}");
                folder.write(&path, &bytes)?;
                links.push((ending, path));
            }
        }
        let rows: Vec<_> = columns
            .iter()
            .flatten()
            .map(|cell| (&cell.column, &cell.row, cell.has_flipped(), cell.texts()))
            .collect();
        let image = links.first().map(|(_, path)| path.clone());
        links.push(("csv", table));
        results.push(context! { label => cells[0].label, image, size, links, rows });
    }
    let count = |cell: &Headline| {
        [Some(true), Some(false), None]
            .map(|outcome| cell.conclusions().filter(|holds| *holds == outcome).count())
    };
    let conclusions: Vec<&Headline> = all
        .iter()
        .filter(|cell| count(cell)[2] < runs.len())
        .collect();
    let fragile: Vec<_> = conclusions
        .iter()
        .filter(|cell| count(cell)[..2].iter().all(|&count| count < runs.len()))
        .map(|cell| (&cell.label, &cell.row, &cell.column, count(cell)))
        .collect();
    let described = runs.iter().zip(&values).map(|(run, values)| context! { values, warnings => Notices::of(run).warnings.len(), failed => run.count(Status::Failed) });
    let context = context! {
        name => runs.first().map(|run| &run.name),
        variants => described.collect::<Vec<_>>(),
        conclusions => conclusions.len(),
        simulated,
        keys,
        fragile,
        results,
    };
    let page = crate::render(include_str!("../templates/sweep.html"), context)?;
    Ok((folder.write("index.html", page.as_bytes())?, all))
}

fn by_column(cells: &[Headline]) -> Vec<Vec<&Headline>> {
    let mut columns: Vec<Vec<&Headline>> = Vec::new();
    for cell in cells {
        match columns
            .iter_mut()
            .find(|column| column[0].column == cell.column)
        {
            Some(column) => column.push(cell),
            None => columns.push(vec![cell]),
        }
    }
    columns
}

/// A row for each variant and each row of the result.
fn tabulate(columns: &[Vec<&Headline>], keys: &[&str], values: &[Vec<String>]) -> Table {
    let mut names: Vec<&str> = Vec::new();
    for cell in columns.iter().flatten() {
        names.extend((!names.contains(&cell.row.as_str())).then_some(cell.row.as_str()));
    }
    let rows =
        || (0..values.len()).flat_map(|variant| names.iter().map(move |&name| (variant, name)));
    let mut table =
        Table::new().with_numbers("variant", rows().map(|(variant, _)| (variant + 1) as f64));
    for (index, key) in keys.iter().enumerate() {
        table = table.with_text(key, rows().map(|(variant, _)| &values[variant][index]));
    }
    table = table.with_text("row", rows().map(|(_, name)| name));
    for column in columns {
        let cells = rows().map(|(variant, name)| {
            column.iter().find(|cell| cell.row == name)?.values[variant].as_ref()
        });
        let texts = cells.map(|cell| match cell {
            Some(Cell::Number(number)) => epicycle_data::number_text(*number),
            Some(Cell::Text(text)) => text.clone(),
            None => String::new(),
        });
        table = table.with_text(&column[0].column, texts);
    }
    table
}

/// A panel for each column of numbers that moves; if none does, for each of them.
fn draw(columns: &[Vec<&Headline>], keys: &[&str], values: &[Vec<String>]) -> Option<Figure> {
    let numbers = |cell: &Headline| -> Vec<f64> {
        cell.values
            .iter()
            .map(|value| {
                if let Some(Cell::Number(number)) = value {
                    *number
                } else {
                    f64::NAN
                }
            })
            .collect()
    };
    let numeric = columns.iter().filter(|column| {
        column
            .iter()
            .any(|cell| numbers(cell).iter().any(|number| number.is_finite()))
    });
    let (moving, steady): (Vec<_>, Vec<_>) =
        numeric.partition(|column| column.iter().any(|cell| cell.has_moved()));
    let places: Vec<f64> = (0..values.len()).map(|place| place as f64).collect();
    let panel = |column: &&Vec<&Headline>| {
        let is_p = matches!(column[0].role, Role::P | Role::JudgedP);
        let is_log = is_p
            && column
                .iter()
                .flat_map(|cell| numbers(cell))
                .all(|p| p != 0.0);
        let y = if is_log {
            Axis::log(&column[0].column)
        } else {
            Axis::linear(&column[0].column)
        };
        let x = Axis::categories(
            keys.join(", "),
            values.iter().map(|values| values.join(", ")),
        );
        let panel = Panel::new("")
            .x(x)
            .y(y)
            .marks(is_p.then(|| Rules::horizontal([0.05]).dashed().label("0.05")));
        column.iter().fold(panel, |panel, cell| {
            let (line, points) = (
                Line::new(places.clone(), numbers(cell)),
                Points::new(places.clone(), numbers(cell)),
            );
            if column.len() <= MAX_NAMED && !cell.row.is_empty() {
                panel
                    .mark(line.label(&cell.row))
                    .mark(points.label(&cell.row))
            } else {
                panel
                    .mark(line.color(Color::BLUE))
                    .mark(points.color(Color::BLUE))
            }
        })
    };
    let (drawn, left) = if moving.is_empty() {
        (steady, Vec::new())
    } else {
        (moving, steady)
    };
    let figure = Figure::new(&drawn.first()?[0].label)
        .grid(drawn.iter().map(panel))
        .columns(if values.len() > 8 { 1 } else { 2 });
    let left: Vec<&str> = left
        .iter()
        .map(|column| column[0].column.as_str())
        .collect();
    Some(if left.is_empty() {
        figure
    } else {
        figure.note(format!("The same in every variant: {}.", left.join(", ")))
    })
}
