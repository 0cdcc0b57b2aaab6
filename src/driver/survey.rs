//! What a file's tokens alone say about its need for translation.

use super::command_line::CommandLine;
use crate::text::{DirectiveKind, Source, TokenKind};
use memchr::memmem;

pub struct Survey {
    /// It has a construct, `<hcpp.h>`, which needs the prelude, or a `#pragma hcpp` to report.
    pub is_hybrid: bool,
    /// The file itself is marked foreign, whatever its headers are.
    pub is_source_foreign: bool,
    has_tracked_code: bool,
}

impl Survey {
    pub fn of(preprocessed: &[u8], line: &CommandLine) -> Self {
        let Source { tokens, origins, .. } = Source::new(preprocessed, &line.directory, &line.foreign_paths);
        let mut survey = Self {
            is_hybrid: memmem::find(preprocessed, b"hcpp_batch_begin").is_some()
                || origins.directives.iter().any(|it| it.kind == DirectiveKind::MalformedPragma),
            // A file may have no tokens of its own, so its end must be foreign too.
            is_source_foreign: origins.stretch_at(preprocessed.len()).foreign,
            has_tracked_code: false,
        };
        for token in tokens.iter().filter(|token| token.kind != TokenKind::End) {
            let stretch = origins.stretch_at(token.span().start);
            survey.is_hybrid |= token.kind == TokenKind::Construct;
            survey.is_source_foreign &= stretch.foreign || stretch.include_depth > 0;
            survey.has_tracked_code |= !stretch.foreign;
        }
        survey
    }

    pub fn is_all_foreign(&self) -> bool {
        !self.is_hybrid && !self.has_tracked_code
    }
}
