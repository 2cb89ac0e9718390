"""Keeps what the meter model hears of each take, since the frame model is slow to run."""

import threading
from pathlib import Path

import numpy as np
import torch

from ..frontend import Floats
from ..model import equalised, frame_model
from ..takes import Take
from .cells import summarise


class Steps:
    def __init__(self, frame_weights: Path) -> None:
        self._model, self._folder = frame_model().load(frame_weights), frame_weights.with_suffix(".steps")
        self._folder.mkdir(exist_ok=True)

    def of(self, take: Take) -> Floats:
        return np.asarray(torch.from_numpy(np.load(self._stored(take))).float().numpy())

    def _stored(self, take: Take) -> Path:
        if not (path := self._folder / f"{take.set}.{take.name}.{take.number}.npy").exists():
            features = take.features(range(take.steps))
            with torch.no_grad():
                outputs = self._model(torch.from_numpy(equalised(features))[None])[0]
            partial = self._folder / f"{threading.get_native_id()}.npy"
            np.save(partial, summarise(features, outputs.numpy()).astype(np.float16))
            partial.replace(path)
        return path
