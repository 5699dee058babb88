import os
import subprocess

import pytest
from hypothesis import HealthCheck, settings
from support import linux_only, tool

from combifmu.fmi.build import KINDS
from combifmu.fmi.cache import cache_folder

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=KINDS)
def kind(request):
    return request.param


@pytest.fixture(scope="session")
def wine():
    linux_only()
    program = tool("wine", "wine64")
    prefix = cache_folder() / "tests" / f"wine-{os.environ.get('PYTEST_XDIST_WORKER', 'main')}"
    prefix.mkdir(parents=True, exist_ok=True)
    environment = os.environ | {
        "WINEPREFIX": str(prefix),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml=",
    }
    # A server that outlives each call would otherwise keep the first call's pipes open.
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(
        [program, "cmd"], env=environment, **(quiet | {"stdin": subprocess.PIPE})
    ) as keeper:
        subprocess.run([program, "cmd", "/c", "exit"], env=environment, timeout=300, **quiet)
        yield {"under": [program], "env": environment}
        keeper.stdin.close()
