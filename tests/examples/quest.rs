//! Plays `examples/quest`, whose scenes are coroutines.

use crate::build_with_cmake;
use crate::support::Run;
use std::fs::File;

const WITH_THE_SWORD: &str = "\
You climb down into the cave.
  [torch 75%]
A sword glints in a pool. Dive for it?
  [strength 5]
  [torch 25%]
A troll blocks the way.
  [health 55%]
It hits you. Strike back?
  [the troll tires]
  [health 25%]
  [badly hurt]
It hits you. Strike back?
  [the troll falls]
Its gold is yours.
You sleep by the fire.
  [health 70%]
You sleep by the fire.
  [health 100%]
";

const BARE_HANDED: &str = "\
You climb down into the cave.
  [torch 75%]
A sword glints in a pool. Dive for it?
A troll blocks the way.
  [health 55%]
It hits you. Strike back?
  [health 10%]
  [badly hurt]
It hits you. Strike back?
  [the troll tires]
  [health 0%]
  [badly hurt]
All goes dark. You wake outside.
You sleep by the fire.
  [health 45%]
You sleep by the fire.
  [health 90%]
You sleep by the fire.
  [health 100%]
";

#[test]
fn the_quest_follows_the_players_answers() {
    let project = build_with_cmake("quest");
    for (answers, story) in [("y y y", WITH_THE_SWORD), ("n y y", BARE_HANDED)] {
        project.write("answers", answers);
        let input = File::open(project.path("answers")).unwrap();
        assert_eq!(project.command(project.path("quest"), "").stdin(input).succeeds().stdout, story, "{answers}");
    }
}
