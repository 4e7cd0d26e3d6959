"""Building the image with buildah, and running it, with no registry and no container engine."""

import json
import os
import ssl
from dataclasses import dataclass
from pathlib import Path

from tests.e2e.programs import ROOT, run

BASE_PACKAGES = "python3,python3-venv,ca-certificates,passwd,libstdc++6"
# What a container engine does, less the network: the tests stay on loopback.
MOUNT_READ_ONLY = """
mount --bind "$0" "$0"
mount -o remount,bind,ro "$0"
mount -t proc proc "$0/proc"
mount --rbind /dev "$0/dev"
exec "$@"
"""


@dataclass(frozen=True)
class Image:
    root: Path
    config: dict

    @property
    def environment(self) -> dict[str, str]:
        return dict(variable.split("=", 1) for variable in self.config["Env"])

    def command(self, *arguments: str) -> list[str]:
        """Runs `arguments` as process 1, as the image's user, on a read-only root."""
        return [
            *("unshare", "--mount", "--pid", "--fork", "--kill-child"),
            *("sh", "-ec", MOUNT_READ_ONLY, str(self.root)),
            *("chroot", f"--userspec={self.config['User']}", str(self.root)),
            *("env", "-i", *self.config["Env"], *arguments),
        ]


def build_image(folder: Path) -> Image:
    assert os.geteuid() == 0, "Building and running the image without an engine needs root."

    def buildah(*arguments: object) -> str:
        storage = ("--root", folder / "store", "--runroot", folder / "run")
        return run("buildah", "--storage-driver=vfs", *storage, *arguments).stdout.strip()

    base = buildah("from", "scratch")
    contents = ("--variant=essential", f"--include={BASE_PACKAGES}")
    run("mmdebstrap", *contents, "bookworm", folder / "base.tar")
    buildah("add", base, folder / "base.tar", "/")
    buildah("config", "--env", "PATH=/usr/local/bin:/usr/sbin:/usr/bin", base)
    buildah("commit", "--rm", base, "localhost/base")

    # pip in the build trusts what this machine trusts.
    trusted = f"{ssl.get_default_verify_paths().cafile}:/etc/ssl/certs/ca-certificates.crt:ro"
    buildah(
        *("bud", "--isolation=chroot", "--pull-never", "--volume", trusted),
        *("--build-arg", "BASE_IMAGE=localhost/base", "--tag", "localhost/hgsa", ROOT),
    )
    config = json.loads(buildah("inspect", "--type=image", "localhost/hgsa"))["OCIv1"]["config"]
    return Image(Path(buildah("mount", buildah("from", "--pull-never", "localhost/hgsa"))), config)
