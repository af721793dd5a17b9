"""`moortwin grafana build` and `moortwin grafana push`."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from moortwin._util.examples import example_path
from moortwin._util.files import write_file
from moortwin.errors import InputError, MissingExtraError, OutageError
from moortwin.site.live import check_url
from moortwin_services.settings import load_live_site, token, variable
from moortwin_services.terminal import note

try:
    import yaml
    from grafana_client import GrafanaApi
    from grafana_client.client import GrafanaClientError, GrafanaException

    from moortwin_services.grafana.dashboards import build_dashboards
    from moortwin_services.grafana.rules import FOLDER, GROUP, as_provisioning, build_rules
except ModuleNotFoundError:
    raise MissingExtraError("`moortwin grafana`", "grafana") from None

_DEFAULT_DATASOURCE = "moortwin"
_TIMEOUT_S = 30.0


def build(site_path: Path | None, out: Path, datasource: str | None) -> None:
    """Write the dashboards, and the alert rules as a provisioning file."""
    site = load_live_site(site_path or example_path("site.toml"))
    datasource = datasource or _DEFAULT_DATASOURCE
    dashboards, rules = build_dashboards(site, datasource), build_rules(site, datasource)
    for name, content in dashboards.items():
        write_file(out / f"{name}.json", json.dumps(content, indent=2, sort_keys=True) + "\n")
    write_file(out / "alert-rules.yaml", yaml.safe_dump(as_provisioning(rules), width=200))
    whose = site_path or "the example site"
    print(f"Wrote {len(dashboards)} dashboards and {len(rules)} alert rules for {whose} to {out}.")


def push(site_path: Path, url: str, datasource: str | None) -> None:
    """Create or replace the dashboards and alert rules in Grafana's moortwin folder."""
    site = load_live_site(site_path)
    try:
        check_url(url)
    except ValueError as error:
        raise InputError(f"--url: {error}.") from None
    grafana = GrafanaApi.from_url(url, _credential(), timeout=_TIMEOUT_S)
    try:
        datasource = _datasource(grafana, datasource)
        dashboards, rules = build_dashboards(site, datasource), build_rules(site, datasource)
        _make_folder(grafana)
        for content in dashboards.values():
            grafana.dashboard.update_dashboard({"dashboard": content, "folderUid": FOLDER, "overwrite": True})
        _replace_rules(grafana.alertingprovisioning, rules)
    except GrafanaClientError as error:
        raise InputError(
            f"Grafana at {url} refuses ({error.message!s:.300}). Check the address, and that the token may write "
            "dashboards and alert rules. Rules that were provisioned from a file can be changed only there."
        ) from None
    except (GrafanaException, OSError) as error:
        raise OutageError(f"Grafana at {url} fails ({error!s:.300}). Pushing again is harmless.") from None
    print(
        f"Pushed {len(dashboards)} dashboards and {len(rules)} alert rules to {url}, on the data source '{datasource}'."
    )


def _credential() -> str | tuple[str, str]:
    user, password = variable("GRAFANA_USERNAME"), variable("GRAFANA_PASSWORD")
    if credential := token("GRAFANA_TOKEN") or (user and password and (user, password)):
        return credential
    raise InputError("Set MOORTWIN_GRAFANA_TOKEN, or MOORTWIN_GRAFANA_USERNAME and MOORTWIN_GRAFANA_PASSWORD.")


def _datasource(grafana: GrafanaApi, wanted: str | None) -> str:
    """The uid asked for, or else that of the one data source that can be meant."""
    if wanted:
        return wanted
    found: list[str] = []
    with suppress(GrafanaClientError):  # A token need not be allowed to list them.
        sources = _listed(grafana.datasource.list_datasources())
        found = [source["uid"] for source in sources if source["type"] == "influxdb"]
    if len(found) > 1 and _DEFAULT_DATASOURCE not in found:
        raise InputError(f"Grafana has several InfluxDB data sources ({', '.join(found)}). Name one with --datasource.")
    if not found:
        note(f"No InfluxDB data source was found. Add one for InfluxQL, with the uid '{_DEFAULT_DATASOURCE}'.")
    return found[0] if len(found) == 1 else _DEFAULT_DATASOURCE


def _make_folder(grafana: GrafanaApi) -> None:
    try:
        grafana.folder.get_folder(FOLDER)
    except GrafanaClientError as error:
        if error.status_code not in (403, 404):
            raise
        grafana.folder.create_folder(FOLDER, uid=FOLDER)


def _replace_rules(api: Any, rules: list[dict[str, Any]]) -> None:
    """One by one, since not every version creates the new rules of a whole group. Users' own are left alone."""
    present = {rule["uid"]: rule for rule in _listed(api.get_alertrules_all())}
    for rule in rules:
        if present.pop(rule["uid"], None):
            api.update_alertrule(rule["uid"], rule)
        else:
            api.create_alertrule(rule)
    for uid, rule in present.items():
        if uid.startswith("moortwin-") and (rule["folderUID"], rule["ruleGroup"]) == (FOLDER, GROUP):
            api.delete_alertrule(uid)


def _listed(answer: object) -> list[dict[str, Any]]:
    if isinstance(answer, str):
        raise InputError("--url answers with a page, and not as Grafana's API. Give the address of Grafana itself.")
    return answer if isinstance(answer, list) else []
