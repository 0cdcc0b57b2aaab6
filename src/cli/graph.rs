//! `hcpp graph`.

use super::arguments::GraphOptions;
use super::inspect;
use crate::driver::batch::{Batch, database};
use crate::driver::{render, wrapper};
use crate::view;
use anyhow::{Context, Result, ensure};
use std::io::{self, Write};

pub fn graph(options: &GraphOptions) -> Result<i32> {
    let line = super::command_line(&super::without_separator(&options.arguments))?;
    wrapper::check_output(&line)?;
    line.inputs().try_for_each(inspect::check_suffix)?;
    let mut names: Vec<_> = line.inputs().map(|it| it.path.to_string_lossy()).collect();
    names.extend(options.database.iter().filter(|_| line.inputs().next().is_none()).map(|it| it.to_string_lossy()));
    ensure!(!names.is_empty(), "give files, or a compilation database with -p");
    let lines = options.database.as_ref().map_or_else(|| Ok(vec![line.clone()]), |path| database::read(path, &line))?;
    let (findings, mut outline) = Batch::new(lines, None, render::wants_colour(&line))?.outline()?;
    findings.all.iter().for_each(|it| _ = io::stderr().write_all(&it.text));
    if findings.failed {
        return Ok(1);
    }
    if let Some(name) = &options.focus {
        let advice = "write it as a construct does, or as Class::member";
        outline = outline.around(name).with_context(|| format!("no construct involves '{name}'; {advice}"))?;
    }
    inspect::put_out(&line, view::render(&outline, &names.join(" "), options.format).as_bytes()).map(|()| 0)
}
