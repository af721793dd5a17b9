"""The few kinds of panel that the dashboards are made of, on InfluxQL, which InfluxDB 1, 2 and 3 all answer."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from grafana_foundation_sdk.builders import common, dashboard, stat, table, text, timeseries, trend, xychart
from grafana_foundation_sdk.cog.builder import Builder
from grafana_foundation_sdk.cog.runtime import UnknownDataquery
from grafana_foundation_sdk.cog.variants import Dataquery
from grafana_foundation_sdk.models import common as kinds
from grafana_foundation_sdk.models import dashboard as model
from grafana_foundation_sdk.models.xychart import SeriesMapping, XYShowMode

Panel = Builder[model.Panel]
_Drawn = TypeVar("_Drawn", stat.Panel, table.Panel, timeseries.Panel, trend.Panel, xychart.Panel)

DATASOURCE = kinds.DataSourceRef(type_val="influxdb", uid="${datasource}")
ARC = "Arc (m)"
_WRITTEN_FOR = "12.0.0"
"""Grafana would take a panel with no version for an old one, and rewrite its options."""


class Query(Builder[Dataquery]):
    """Raw InfluxQL. The SDK has no builder for it."""

    def __init__(self, influxql: str, result: str = "time_series", **more: object) -> None:
        self._data = {"refId": "A", "rawQuery": True, "query": influxql, "resultFormat": result} | more

    def build(self) -> Dataquery:
        """The target."""
        return UnknownDataquery(self._data)


class Scale(NamedTuple):
    """A unit as Grafana names it, and the values from which it is shown as a warning and as critical."""

    unit: str
    warning: float | None = None
    critical: float | None = None
    decimals: int | None = None
    low_is_bad: bool = False

    @property
    def in_percent(self) -> "Scale":
        """The same thresholds for a share that has been multiplied by 100."""
        warning, critical = (value and round(100 * value, 9) for value in (self.warning, self.critical))
        return Scale("percent", warning, critical)

    @property
    def levels(self) -> list[tuple[float, str]]:
        """The thresholds that are given, with their colours."""
        return [(value, colour) for value, colour in ((self.warning, "orange"), (self.critical, "red")) if value]

    @property
    def steps(self) -> list[model.Threshold]:
        """Nothing is shown green: a quasi-static count cannot show that a mooring is safe."""
        levels = self.levels[::-1] if self.low_is_bad else self.levels
        colours = [colour for _, colour in levels]
        colours = [*colours, "text"] if self.low_is_bad else ["text", *colours]
        return list(map(model.Threshold, [None, *(value for value, _ in levels)], colours))


class Words(NamedTuple):
    """What is shown in place of a value."""

    text: str
    colour: str = "text"


def number(title: str, influxql: str, scale: Scale, about: str = "", span: int = 4) -> Panel:
    """The one value of a query."""
    return _stat(title, influxql, scale, about).span(span)


def headline(title: str, influxql: str, scale: Scale, named: Mapping[float, Words], about: str, empty: str) -> Panel:
    """A `number` across half the page, with words for some values, and for when the query is `empty`."""
    panel = _stat(title, influxql, scale, about).span(12)
    return panel.mappings(_mappings(named)).no_value(empty)


def against_time(
    title: str, influxql: str, scale: Scale, *, names: str = "$col", every: str = "1s", about: str = "", span: int = 12
) -> Panel:
    """Series that the query groups by `$__interval`, which is at least `every`. Gaps show as gaps."""
    panel = _common(timeseries.Panel(), title, about, Query(influxql, alias=names), scale).span(span).interval(every)
    return panel.legend(_legend(True)).tooltip(_tooltip()).thresholds_style(_threshold_lines(scale))


def along_line(title: str, influxql: str, about: str) -> Panel:
    """The second column against the first. A unit would be put on both axes, so the columns' names give theirs."""
    panel = _common(trend.Panel(), title, about, Query(influxql, "table"), Scale("none")).span(12).min(0)
    panel.with_transformation(_without_time()).x_field(ARC)
    return panel.legend(_legend(False)).tooltip(_tooltip()).fill_opacity(15)


def track(title: str, influxql: str, radius_m: float, about: str) -> Panel:
    """The second column against the first, both within a radius."""
    panel = _common(xychart.Panel(), title, about, Query(influxql, "table"), Scale("suffix: m")).span(8).interval("1s")
    panel.with_transformation(_without_time()).mapping(SeriesMapping.AUTO).series([xychart.XYSeriesConfig()])
    panel.show(XYShowMode.POINTS).axis_soft_min(-radius_m).axis_soft_max(radius_m)
    return panel.legend(_legend(False)).tooltip(_tooltip())


def rows(
    title: str,
    influxql: str,
    coloured: Mapping[str, Scale],
    *,
    worst: str,
    opens: Mapping[str, str] | None = None,
    has_time: bool = False,
    about: str = "",
    span: int = 24,
    height: int = 9,
    named: Mapping[float, Words] | None = None,
) -> Panel:
    """A table, sorted down by the column `worst`. `opens` gives the titles and addresses that each row links to.

    The values that are `named` are shown in words, in every column.
    The columns' names give their units: Grafana's schema takes no override that is not an object.
    """
    panel = _common(table.Panel(), title, about, Query(influxql, "table"), Scale("none")).span(span).filterable(True)
    panel.height(height)
    if named:
        panel.mappings(_mappings(named))
    if not has_time:
        panel.with_transformation(_without_time())
    for column, scale in coloured.items():
        matcher = model.MatcherConfig(id_val="byNames", options={"mode": "include", "names": [column]})
        thresholds = model.DynamicConfigValue("thresholds", _thresholds(scale).build())
        coloured_text = model.DynamicConfigValue("custom.cellOptions", {"type": "color-text"})
        panel.with_override(matcher, [thresholds, coloured_text])
    if opens:
        panel.data_links([dashboard.DashboardLink(name).url(address) for name, address in opens.items()])
    return panel.sort_by([common.TableSortByFieldState().display_name(worst).desc(True)])


def words(markdown: str) -> Panel:
    """A strip of text."""
    return text.Panel().title("").content(markdown).transparent(True).span(24).height(2)


def _stat(title: str, influxql: str, scale: Scale, about: str) -> stat.Panel:
    panel = _common(stat.Panel(), title, about, Query(influxql), scale).height(4)
    last_value = common.ReduceDataOptions().calcs(["lastNotNull"])
    return panel.graph_mode(kinds.BigValueGraphMode.NONE).reduce_options(last_value)


def _mappings(named: Mapping[float, Words]) -> list[model.ValueMapping]:
    results = {f"{value:g}": model.ValueMappingResult(shown.text, shown.colour) for value, shown in named.items()}
    return [model.ValueMap(results)]


def _common(panel: _Drawn, title: str, about: str, query: Query, scale: Scale) -> _Drawn:
    panel.title(title).datasource(DATASOURCE).with_target(query).unit(scale.unit).height(9)
    panel.build().plugin_version = _WRITTEN_FOR  # The builders have no method for it.
    panel.thresholds(_thresholds(scale))
    if about:
        panel.description(about)
    if scale.decimals is not None:
        panel.decimals(scale.decimals)
    return panel


def _thresholds(scale: Scale) -> dashboard.ThresholdsConfig:
    return dashboard.ThresholdsConfig().mode(model.ThresholdsMode.ABSOLUTE).steps(scale.steps)


def _legend(is_shown: bool) -> common.VizLegendOptions:
    legend = common.VizLegendOptions().display_mode(kinds.LegendDisplayMode.LIST).show_legend(is_shown)
    return legend.placement(kinds.LegendPlacement.BOTTOM)


def _tooltip() -> common.VizTooltipOptions:
    return common.VizTooltipOptions().mode(kinds.TooltipDisplayMode.SINGLE).sort(kinds.SortOrder.NONE)


def _threshold_lines(scale: Scale) -> common.GraphThresholdsStyleConfig:
    modes = kinds.GraphThresholdsStyleMode
    return common.GraphThresholdsStyleConfig().mode(modes.DASHED if scale.levels else modes.OFF)


def _without_time() -> model.DataTransformerConfig:
    return model.DataTransformerConfig(id_val="organize", options={"excludeByName": {"Time": True}})
