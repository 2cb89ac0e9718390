// The two things that the page can hear. Each error's message is written for the user.

/** @typedef {{file: File, player: HTMLAudioElement, volume: GainNode}} Playback */

/**
 * @typedef {object} Input
 * @property {string} name
 * @property {AudioNode} node
 * @property {Playback} [playback] A file's.
 * @property {Promise<string>} lost Says why, if the input ever fails.
 * @property {() => void} close
 */

/** @type {Record<string, string | undefined>} */
const REFUSALS = {
  NotAllowedError: "Permission to use the microphone was refused. Allow it in the browser's settings for this site, and press Listen again.",
  NotFoundError: "No microphone or other input was found. Plug one in, and press Listen again.",
  OverconstrainedError: "That input is no longer there. Plug it in again, or choose another.",
  NotReadableError: "The input could not be opened. Close any other program that is using it, or choose another.",
};

/** @param {AudioContext} context @param {string} deviceId Empty for the default. @returns {Promise<Input>} */
export async function openDevice(context, deviceId) {
  // A browser's processing is made for speech, and takes the drums for noise.
  const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false, channelCount: 2 };
  const stream = await navigator.mediaDevices.getUserMedia({ audio: deviceId ? { ...audio, deviceId: { exact: deviceId } } : audio })
    .catch((cause) => {
      throw new Error(REFUSALS[cause.name] ?? `The input could not be opened: ${cause.message}`, { cause });
    });
  const [track] = stream.getAudioTracks();
  const name = track.label || "The microphone";
  return {
    name,
    node: context.createMediaStreamSource(stream),
    lost: new Promise((resolve) => {
      track.onended = () => resolve(`${name} was unplugged or switched off. Connect it and press Listen, or choose another input.`);
    }),
    close: () => track.stop(),
  };
}

/** A browser refuses a WAV that ends with its data chunk's header without saying why, or takes it for a stream. @param {File} file */
async function isBareHeader(file) {
  return await file.slice(0, 4).text() === "RIFF" && await file.slice(-8, -4).text() === "data";
}

/** It is decoded as it plays, so its length does not matter. @param {AudioContext} context @param {File} file @returns {Promise<Input>} */
export async function openFile(context, file) {
  if (!file.size) throw new Error(`${file.name} is empty: it has 0 bytes. Copy or download it again.`);
  const player = new Audio(URL.createObjectURL(file));
  function close() {
    URL.revokeObjectURL(player.src);
    player.removeAttribute("src");
    player.load();
  }
  const playable = await new Promise((resolve) => {
    player.onloadedmetadata = () => resolve(true);
    player.onerror = () => resolve(false);
  });
  const empty = playable && !player.duration || await isBareHeader(file);
  if (!playable || empty) {
    close();
    if (empty) throw new Error(`${file.name} has a header but no samples. Record or export it again.`);
    throw new Error(`${file.name} is not audio that this browser can play. It may be damaged, or in a format other than WAV, MP3, FLAC, Ogg or M4A.`);
  }
  const node = context.createMediaElementSource(player);
  const volume = new GainNode(context); // the element's own volume would also change what the tracker hears
  node.connect(volume).connect(context.destination);
  const lost = new Promise((resolve) => {
    player.onerror = () => resolve(`${file.name} is damaged or has been moved, and cannot be played further.`);
  });
  return { name: file.name, node, playback: { file, player, volume }, lost, close };
}

/** A browser names the inputs only once it has been given permission. @returns {Promise<MediaDeviceInfo[]>} */
export async function listDevices() {
  const devices = await navigator.mediaDevices.enumerateDevices();
  return devices.filter((device) => device.kind === "audioinput" && device.label && device.deviceId !== "default");
}
