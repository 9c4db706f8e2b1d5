// Puts the page together. The modules are joined into one script by dropping their `import` lines,
// so each import takes one line, and no two modules share a name at their top level.

import { CallsPane } from "./calls.js";
import { Camera } from "./camera.js";
import { Controls } from "./controls.js";
import { Diagram } from "./diagram.js";
import { find } from "./dom.js";
import { Listing } from "./listing.js";
import { Panes } from "./panes.js";
import { Picture } from "./picture.js";
import { readRecording } from "./recording.js";
import { Replay } from "./replay.js";
import { tell } from "./story.js";

function start() {
  const replay = new Replay(readRecording(find("#recording", HTMLScriptElement).text));
  const stage = find("#stage", HTMLElement);
  const picture = new Picture(replay, new Camera(replay, stage));
  const diagram = new Diagram(replay, stage);
  const [listing, calls] = [new Listing(replay), new CallsPane(replay)];
  const panes = new Panes(replay, (step) => controls.go(step));
  const draw = () => {
    const offersDiagram = replay.isGenerated && replay.level === "proof";
    const isDiagram = offersDiagram && !find("#whole", HTMLInputElement).checked;
    find("#whole-choice", HTMLElement).hidden = !offersDiagram;
    find("#structure", HTMLElement).classList.toggle("diagram", isDiagram);
    diagram.element.toggleAttribute("hidden", !isDiagram);
    picture.element.toggleAttribute("hidden", isDiagram);
    (isDiagram ? diagram : picture).draw();
  };
  const controls = new Controls(replay, picture, listing, () => {
    panes.update();
    tell(replay);
    calls.update();
    listing.update();
    draw();
  });
  controls.followAddress();
  new ResizeObserver(draw).observe(stage);
}

start();
