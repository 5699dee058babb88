import pytest
from hypothesis import HealthCheck, settings

from combifmu.fmi.build import KINDS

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
