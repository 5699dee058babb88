"""What is left of plotly.js. That it draws is tested in the browser."""

import re

from combifmu.fmi.toolchain import package_folder
from combifmu.report.plotly_bundle import plotly_js, trimmed

WHOLE = (package_folder("plotly") / "package_data" / "plotly.min.js").read_bytes()


def test_only_our_kinds_of_chart_stay_with_every_licence():
    kept = plotly_js()
    kinds = set(re.findall(rb'moduleType:"trace",name:"(\w+)"', kept))
    assert kinds == {b"scatter", b"bar", b"heatmap", b"sankey"} and len(kept) < len(WHOLE) / 3
    assert kept.startswith(WHOLE[:200]) and kept.endswith(WHOLE[WHOLE.rindex(b"})();") :])


def test_a_bundle_that_is_built_otherwise_stays_whole():
    for known, other in ((b".register([", b".enrol(["), (b'name:"sankey"', b"name:'sankey'")):
        assert trimmed(changed := WHOLE.replace(known, other)) == changed


def test_no_cache_is_needed(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("COMBIFMU_CACHE", str(tmp_path / "file" / "cache"))
    assert plotly_js() == trimmed(WHOLE)
