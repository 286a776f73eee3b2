// The two ways to give the page a recorded track: dropping the file, and picking it.

import { inputById } from "./controls.mjs";

/** @param {(file: File) => void} onFile */
export function acceptTrackFiles(onFile) {
  /** @param {boolean} isOver */
  const mark = (isOver) => byId("map").classList.toggle("dropping", isOver);
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    mark(true);
  });
  addEventListener("dragleave", () => mark(false));
  addEventListener("drop", (event) => {
    mark(false);
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    onFile(event.dataTransfer.files[0]);
  });
  const picker = inputById("track-file");
  byId("pick-track").addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    if (picker.files?.length) onFile(picker.files[0]);
    picker.value = ""; // so that the same file can be picked again
  });
}
