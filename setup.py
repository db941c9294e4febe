"""The two steps of a build that pyproject.toml cannot state."""

import os
import re
import sysconfig
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

# A folder that `permopt compile --portable` has filled. `make wheel` sets it.
PORTABLE_CODE = os.environ.get("PERMOPT_PORTABLE_CODE")


def for_an_index(readme: str) -> str:
    """A relative link leads nowhere there, so it becomes the name of a file in the sdist."""
    readme = re.sub(r"!\[[^]]*\]\((?!https?:)[^)]*\)\n*", "", readme)
    return re.sub(r"\[([^]]*)\]\((?!https?:)([^)#]*)[^)]*\)", r"\1 (`\2`)", readme)


class WithPortableCode(build_py):
    def run(self) -> None:
        super().run()
        files = list(Path(PORTABLE_CODE).rglob("*.nbc"))
        if not files:
            raise SystemExit(f"PERMOPT_PORTABLE_CODE: {PORTABLE_CODE} holds no kernels")
        target = Path(self.build_lib, "permopt_models/transposition/kernels/portable_code")
        target.mkdir(exist_ok=True)
        for file in files:
            self.copy_file(str(file), str(target))


class ForOnePlatform(Distribution):
    def has_ext_modules(self) -> bool:
        return True


platform_wheel = {
    "cmdclass": {"build_py": WithPortableCode},
    "distclass": ForOnePlatform,
    # The code links to no library, so it runs on any Linux that Numba's own wheels run on.
    "options": {
        "bdist_wheel": {"plat_name": sysconfig.get_platform().replace("linux", "manylinux_2_28")}
    },
}
setup(
    long_description=for_an_index(Path("README.md").read_text("utf-8")),
    long_description_content_type="text/markdown",
    **platform_wheel if PORTABLE_CODE else {},
)
