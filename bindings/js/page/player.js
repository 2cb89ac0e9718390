// A file's pause, seek and volume, which stay in view.
/* global select, showText */

/** @import { Playback } from "./inputs.js" */

const [seek, volumeChoice] = /** @type {HTMLInputElement[]} */ (["#seek", "#volume"].map(select));

/** @param {number} seconds @returns {string} Such as 3:07. */
function clockTime(seconds) {
  return `${Math.floor(seconds / 60)}:${String(Math.floor(seconds % 60)).padStart(2, "0")}`;
}

/** @param {Playback | undefined} playback */
export function showPlayer(playback) {
  select("#player audio")?.remove();
  select("#player").hidden = !playback;
  if (!playback) return;
  const { player, volume } = playback;
  select("#player").prepend(player);

  function show() {
    if (!player.isConnected) return;
    const end = Number.isFinite(player.duration) ? player.duration : player.currentTime; // a recorder's WebM does not tell
    showText("#play", player.paused ? "Play" : "Pause");
    showText("#position", `${clockTime(player.currentTime)} / ${clockTime(end)}`);
    seek.max = String(end);
    seek.value = String(player.currentTime);
  }
  const setVolume = () => { volume.gain.value = volumeChoice.valueAsNumber ** 2; }; // the square spreads loudness evenly

  for (const type of ["play", "pause", "timeupdate"]) player.addEventListener(type, show);
  select("#play").onclick = () => (player.paused ? player.play().catch(() => {}) : player.pause()); // a failure comes as an error event
  seek.oninput = () => { player.currentTime = seek.valueAsNumber; };
  volumeChoice.oninput = setVolume;
  setVolume();
  show();
}
