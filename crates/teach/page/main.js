// Puts the page together. The modules are joined into one script by dropping their `import` lines,
// so each import takes one line, and no two modules share a name at their top level.

import { Camera } from "./camera.js";
import { Controls } from "./controls.js";
import { find } from "./dom.js";
import { Panes } from "./panes.js";
import { Picture } from "./picture.js";
import { readRecording } from "./recording.js";
import { Replay } from "./replay.js";

function start() {
  const replay = new Replay(readRecording(find("#recording", HTMLScriptElement).text));
  const stage = find("#stage", HTMLElement);
  const picture = new Picture(replay, new Camera(replay, stage));
  const panes = new Panes(replay, (step) => controls.go(step));
  const controls = new Controls(replay, picture, () => {
    panes.update();
    picture.draw();
  });
  controls.followAddress();
  new ResizeObserver(() => picture.draw()).observe(stage);
}

start();
