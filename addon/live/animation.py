"""The keyframes and drivers on a definition."""

from collections.abc import Callable, Iterator
from typing import Any


def is_animated(data: Any, prefix: str | tuple[str, ...]) -> bool:
    """Whether a keyframe or a driver acts on a path that starts with `prefix`."""
    return any(
        curve.data_path.startswith(prefix)
        for curves in fcurve_collections(data)
        for curve in curves
    )


def repath(data: Any, new_path: Callable[[str], str | None]) -> None:
    """Give each F-curve the path that `new_path` returns for it, or remove it for None."""
    paths = [curve.data_path for curves in fcurve_collections(data) for curve in curves]
    if all(new_path(path) == path for path in paths):
        return
    for user in _action_users(data):
        if user.action.users - user.action.use_fake_user > 1:  # others keep the old paths
            user.action = user.action.copy()
    for curves in fcurve_collections(data):
        for curve in list(curves):
            if path := new_path(curve.data_path):
                curve.data_path = path
            else:
                curves.remove(curve)


def merge(data: Any, prefix: str, path: str) -> None:
    """Move the keyframes and drivers of the paths that start with `prefix` to `path`."""
    for curves in fcurve_collections(data):
        for curve in [curve for curve in curves if curve.data_path.startswith(prefix)]:
            heir = curves.find(path)
            if heir is None:
                curve.data_path = path
                continue
            for key in curve.keyframe_points:
                heir.keyframe_points.insert(*key.co)
            curves.remove(curve)


def _action_users(data: Any) -> list[Any]:
    """The animation data and its NLA strips, where they have an action."""
    animation = data.animation_data
    if animation is None:
        return []
    strips = [strip for track in animation.nla_tracks for strip in track.strips]
    return [user for user in (animation, *strips) if user.action]


def fcurve_collections(data: Any) -> Iterator[Any]:
    """Each collection of F-curves that acts on `data`."""
    if data.animation_data:
        yield data.animation_data.drivers
    for user in _action_users(data):
        if not hasattr(user, "action_slot"):  # before Blender 4.4
            yield user.action.fcurves
            continue
        for layer in user.action.layers:
            for strip in layer.strips:
                yield from (
                    bag.fcurves for bag in strip.channelbags if bag.slot == user.action_slot
                )
