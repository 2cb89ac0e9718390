"""Prints the beats of the default microphone, until Ctrl-C. It needs PyAudio (Debian: python3-pyaudio)."""

import numpy as np
import pyaudio

import entrain

audio = pyaudio.PyAudio()
rate = int(audio.get_default_input_device_info()["defaultSampleRate"])
microphone = audio.open(rate, channels=1, format=pyaudio.paInt16, input=True, frames_per_buffer=512)
tracker = entrain.Tracker(rate, preset="mic")
try:
    while True:
        block = np.frombuffer(microphone.read(512, exception_on_overflow=False), np.int16)
        for event in tracker.process(block):
            if event.type == "beat":
                print(f"{event.t:.3f} s  {event.bpm:.1f} BPM", flush=True)
except KeyboardInterrupt:
    audio.terminate()
