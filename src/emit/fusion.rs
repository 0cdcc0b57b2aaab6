//! The one function that runs a group of fused constraints.

use super::Program;
use super::edits::{Edits, Piece, pieces};

fn fused_head(group: usize) -> String {
    format!(
        "static unsigned long long hcpp_fused_{group}(unsigned long long hcpp_due, const hcpp_fused_link* hcpp_links)"
    )
}

/// A group's function is declared before its first constraint, and defined after its last.
pub fn add(program: &Program, numbers: &[usize], edits: &mut Edits) {
    for (group, members) in program.fused_groups.iter().enumerate() {
        let spans = || members.iter().map(|&member| program.graphs[member].written.span);
        let Some((first, last)) = spans().min().zip(spans().max()) else { continue };
        let functions: Vec<String> = members.iter().map(|&member| format!("hcpp_global_{}", numbers[member])).collect();
        let body = format!("return ::hcpp::rt::fuse<{}>(hcpp_due, hcpp_links);", functions.join(", "));
        edits.wrap(first, Piece::Silent(pieces![fused_head(group) + ";", Piece::Break(0)]), "");
        edits.wrap(
            last,
            "",
            Piece::Silent(pieces![
                Piece::Break(0),
                fused_head(group) + " {",
                Piece::Break(1),
                body,
                Piece::Break(0),
                "}"
            ]),
        );
    }
}
