"""A series of pictures as a GIF or MP4."""

from pathlib import Path
from typing import Callable, Sequence

from matplotlib import animation
from matplotlib.figure import Figure

from .runs import PlotError

SUFFIXES = (".gif", ".mp4")


def save(figure: Figure, draw: Callable[[float], None], times: Sequence[float], path: Path) -> None:
    """`draw` makes the figure show a time."""
    if len(times) < 2:
        raise PlotError(f"{path} needs a series of snapshots; give a .png, or an output.interval")
    is_gif = path.suffix.lower() == ".gif"
    if not is_gif and not animation.FFMpegWriter.isAvailable():
        raise PlotError(f"{path} needs ffmpeg; install it, or give a .gif")
    writer = (animation.PillowWriter if is_gif else animation.FFMpegWriter)(
        fps=min(25, max(2, len(times) // 5)))
    path.parent.mkdir(parents=True, exist_ok=True)
    with writer.saving(figure, str(path), dpi=figure.dpi):
        for time in times:
            draw(time)
            writer.grab_frame()
