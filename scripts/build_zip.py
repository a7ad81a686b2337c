"""Build dist/curvesmith-VERSION.zip, the file that Blender installs. Needs no Blender.

It holds the manifest and the paths that the manifest's build section lets in, as
`blender --command extension build` would, and the same sources always give the same bytes.
"""

import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MANIFEST = ROOT / "blender_manifest.toml"
READABLE_FILE = 0o100644 << 16  # Unix mode bits, where the zip format keeps them


def build_zip(folder: Path = ROOT / "dist") -> Path:
    manifest = tomllib.loads(MANIFEST.read_text(encoding="utf-8"))
    files = [MANIFEST]
    for pattern in manifest["build"]["paths_exclude_pattern"]:
        if pattern.startswith("!/"):
            path = ROOT / pattern.removeprefix("!/")
            files += sorted(path.rglob("*.py")) if path.is_dir() else [path]

    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"{manifest['id']}-{manifest['version']}.zip"
    with zipfile.ZipFile(target, "w") as archive:
        for file in files:
            entry = zipfile.ZipInfo(file.relative_to(ROOT).as_posix())
            entry.external_attr = READABLE_FILE
            archive.writestr(entry, file.read_bytes(), zipfile.ZIP_DEFLATED)
    return target


if __name__ == "__main__":
    print(build_zip())
