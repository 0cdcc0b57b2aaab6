//! Has hcpp itself check the open documents, in the background, once typing pauses.

use super::positions::{range_in, uri_of};
use super::session::Session;
use crate::diagnostic::{Diagnostic, Location, Severity};
use crate::driver::process;
use crate::editing::files::locked;
use crate::editing::lines::{Lines, Unit};
use crate::editing::overlay::Overlay;
use crate::editing::{commands, review};
use crate::text::Span;
use anyhow::Result;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::process::Stdio;
use std::sync::mpsc::Receiver;
use std::sync::{Arc, Mutex, Weak};
use std::time::Duration;
use std::{env, fs};

const PAUSE: Duration = Duration::from_millis(400);

/// `drafts` shows a child process the unsaved text. It ends with the session.
pub fn serve(changed: &Receiver<String>, session: &Mutex<Session>, drafts: &Weak<Overlay>) {
    while let Ok(first) = changed.recv() {
        let mut uris = BTreeSet::from([first]);
        uris.extend(std::iter::from_fn(|| changed.recv_timeout(PAUSE).ok()));
        for uri in uris {
            if let Err(error) = review_document(&uri, session, drafts) {
                eprintln!("hcpp-clangd: cannot check {uri}: {error:#}");
            }
        }
    }
}

fn review_document(uri: &str, shared: &Mutex<Session>, drafts: &Weak<Overlay>) -> Result<()> {
    let session = locked(shared);
    let Some(path) = session.documents.get(uri).map(|it| it.path.clone()) else { return Ok(()) };
    let (files, settings) = (session.files.clone(), session.settings.clone());
    let Some(draft) = files.draft(&path).filter(|_| path.is_file()) else { return Ok(()) };
    if files.mask(&path).is_some() {
        session.recheck_includers(uri);
    }
    drop(session);

    let Some(mut command) = drafts.upgrade().zip(env::current_exe().ok()).map(|(it, hcpp)| it.command(hcpp)) else {
        return Ok(());
    };
    let commands = commands::find_for(&path, settings.database_folder.as_deref()).unwrap_or_default();
    command.arg(review::ARGUMENT).args([&path, &commands]).args(&settings.fallback_flags).stdin(Stdio::null());
    let found: Vec<Diagnostic> = postcard::from_bytes(&process::output_of(&mut command)?)?;

    let range = |location: &Location, text: &Lines| {
        let start = text.offset(
            (location.line as usize).saturating_sub(1),
            (location.column as usize).saturating_sub(1),
            Unit::Utf8,
        );
        range_in(text, Span::new(start, start + location.width as usize), settings.unit)
    };
    let note = |Diagnostic { location, message, .. }: &Diagnostic| {
        let text = files
            .draft(&location.file)
            .map_or_else(|| fs::read(&location.file).unwrap_or_default(), |it| it.original.text.clone());
        json!({"location": {"uri": uri_of(&location.file), "range": range(location, &Lines::new(text))}, "message": message})
    };
    let convert = |it: &Diagnostic| {
        json!({
            "range": range(&it.location, &draft.original),
            "severity": if it.severity == Severity::Error { 1 } else { 2 },
            "source": "hcpp",
            "message": it.message,
            "relatedInformation": it.notes.iter().map(note).collect::<Vec<Value>>(),
        })
    };
    let found: Vec<Value> = found.iter().map(convert).collect();
    let mut session = locked(shared);
    let is_current = files.draft(&path).is_some_and(|now| Arc::ptr_eq(&now, &draft));
    if let Some(document) = session.documents.get_mut(uri).filter(|it| is_current && it.from_hcpp != found) {
        document.from_hcpp = found;
        session.publish(uri);
    }
    Ok(())
}
