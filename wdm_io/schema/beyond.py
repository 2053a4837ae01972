"""The tables that are made from plans: those of a growth, a restoration, an availability and a study."""

from collections.abc import Collection, Mapping

import pyarrow as pa

from wdm_io.schema import common
from wdm_io.schema.common import CLIENTS_LOST, WITH_CLIENTS
from wdm_io.schema.definition import COUNT, NUMBER, PLAN_ID, TEXT, TRUTH, Column, Definition
from wdm_io.schema.summary import SUMMARY

_YEAR = Column("year", COUNT, "The year of the growth, from 0.")
_YEAR_ID = PLAN_ID._replace(meaning="The id of that year's plan, which ends in the year: `-year-0`, `-year-1`.")
_OF_YEAR = (
    *("gbps_asked", "gbps_carried", "cost", "cost_to_buy", "cost_lower_bound"),
    *("fibers", "services", "blocked", "converters", "optimal"),
)
YEARS = Definition(
    "years",
    "year",
    (
        _YEAR,
        *(SUMMARY.by_name[name] for name in _OF_YEAR),
        Column("calendar_year", COUNT, "The year of the calendar, where the first one is known."),
        Column("folder", TEXT, "The year's plan folder, relative to this table."),
        _YEAR_ID,
    ),
)
UPGRADES = Definition(
    "upgrades",
    "fiber or band that first carries a channel in a year",
    (
        *(_YEAR, common.LINK_ID),
        Column("upgrade", TEXT, "What is lit: a `fiber`, or the second `band` of a fiber."),
        common.FIBER._replace(type=COUNT),
        Column("band", TEXT, "The band that is lit: `C` or `L`."),
        Column("system", TEXT, "The WDM system that lights the fiber, if it has one."),
        Column("ran_out", TRUTH, "Whether the link had run out of room. It is false if the link was dark until then."),
        _YEAR_ID,
    ),
)
GROWTH_TABLES = {each.name: each for each in (YEARS, UPGRADES)}

_SCENARIO = Column("scenario", TEXT, "The name of the scenario, which is a series of failures.")
_WHEN = (_SCENARIO, Column("step", COUNT, "The step of the scenario at which the failure happens."))
_VALUE = Column(
    "value",
    NUMBER,
    "What it is worth: its stated value, or else its Gb/s, or else 1. A service for clients has the sum of theirs.",
)
_VALUE_LOST = Column("value_lost", NUMBER, "The value of what is lost.")
_OUTCOMES = (
    Column("switched", COUNT, "How often a service that is cut goes on over its backup."),
    Column("restored", COUNT, "How often a service that is cut gets a new route."),
    Column("lost", COUNT, "How often a service that is cut is lost."),
)
_ENDS = (common.SOURCE, common.TARGET, common.PROTECTION)
_RESTORATION = (
    Definition(
        "scenarios",
        "scenario",
        (
            _SCENARIO,
            Column("risks", TEXT, "The links, nodes and groups that fail, in order, as `A>B`."),
            *(*_OUTCOMES, CLIENTS_LOST, _VALUE_LOST),
            Column("surviving_share", NUMBER, "The share of the carried value, from 0 to 1, that is up at the end."),
            PLAN_ID,
        ),
    ),
    Definition(
        "steps", "failure in a scenario", (*_WHEN, *common.RISK, *_OUTCOMES, CLIENTS_LOST, _VALUE_LOST, PLAN_ID)
    ),
    Definition(
        "events",
        "service that a failure cuts",
        (
            *(*_WHEN, common.SERVICE_ID),
            Column("outcome", TEXT, "What becomes of the service: `switched`, `restored` or `lost`."),
            Column("reason", TEXT, "Why it is lost, if it is: `no_path`, `no_route`, `contested` or `no_time`."),
            *(*common.RISK, PLAN_ID),
        ),
    ),
    Definition("restored_hops", "link of a restored route", (*_WHEN, common.SERVICE_ID, *common.HOP, PLAN_ID)),
    Definition(
        "risk_losses",
        "link, node or shared-risk group that fails in any scenario",
        (
            *common.RISK,
            Column("failures", COUNT, "How often it fails."),
            Column("value_lost_mean", NUMBER, "The value that one of its failures loses on average."),
            Column("value_lost_worst", NUMBER, "The most value that one of its failures loses."),
            PLAN_ID,
        ),
    ),
    Definition(
        "service_losses",
        "carried service",
        (
            *(common.SERVICE_ID, *_ENDS, _VALUE),
            Column("cut", COUNT, "How often a failure cuts it, over all scenarios."),
            Column("switched", COUNT, "How often it goes on over its backup."),
            Column("restored", COUNT, "How often it gets a new route."),
            Column("lost", COUNT, "How often it is lost."),
            PLAN_ID,
        ),
    ),
    Definition(
        "lost_clients", "client that a scenario loses", (*_WHEN, common.CLIENT_ID, _VALUE, PLAN_ID), WITH_CLIENTS
    ),
    Definition(
        "client_losses",
        "carried client",
        (common.CLIENT_ID, *_ENDS, _VALUE, Column("lost", COUNT, "In how many scenarios it is lost."), PLAN_ID),
        WITH_CLIENTS,
    ),
)
RESTORATION_TABLES = {each.name: each for each in _RESTORATION}

_UP = (
    *(*_ENDS, common.STATUS, _VALUE),
    Column("availability_low", NUMBER, "It is up for at least this share of the time, from 0 to 1."),
    Column("availability_high", NUMBER, "It is up for at most this share of the time."),
    Column("downtime_minutes", NUMBER, "How long it is down in a year, by the low figure.", "min/year"),
    common.MIN_AVAILABILITY,
    Column("meets_min_availability", TRUTH, "Whether the low figure reaches `min_availability`, if that is stated."),
    PLAN_ID,
)
_AVAILABILITY = (
    Definition("availability", "service", (common.SERVICE_ID, *_UP)),
    Definition("client_availability", "client", (common.CLIENT_ID, *_UP), WITH_CLIENTS),
    Definition(
        "worst_pairs",
        "of the worst pairs of failures",
        (
            Column("rank", COUNT, "The place of the pair, from 1 for the one that loses most."),
            Column(
                "first_kind", TEXT, "What the first failure hits: a `link`, a `node`, or a shared-risk group (`srlg`)."
            ),
            Column("first_risk", TEXT, "The id of the link, node or group that fails."),
            Column("second_kind", TEXT, "What the second failure hits: a `link`, a `node` or an `srlg`."),
            Column("second_risk", TEXT, "The id of the link, node or group that fails."),
            _VALUE_LOST,
            Column("services_lost", COUNT, "How many services are lost while both are down."),
            Column("protected_lost", COUNT, "How many of the lost services have a backup."),
            CLIENTS_LOST,
            Column("probability", NUMBER, "The share of the time, from 0 to 1, for which both are down."),
            PLAN_ID,
        ),
    ),
)
AVAILABILITY_TABLES = {each.name: each for each in _AVAILABILITY}

_STAGES = {"read": "reading", "route": "routing", "assign": "assigning wavelengths", "write": "writing"}
_OF_RUN = (
    Column("network", TEXT, "The network's file, as the study file names it."),
    Column("case", TEXT, "The name of the case, or else the names of its files."),
    Column("status", TEXT, "`ok` if the run gave a plan, and else `failed`. The figures of a failed run are null."),
    Column("error", TEXT, "Why the run failed, if it did."),
    Column("folder", TEXT, "The run's plan folder, relative to this table."),
    Column("blocking_ratio", NUMBER, "The share of the services, or with equipment of the Gb/s, that is blocked."),
    Column("seconds", NUMBER, "How long the run took in all.", "s"),
    *(Column(f"seconds_{stage}", NUMBER, f"How long the run spent on {work}.", "s") for stage, work in _STAGES.items()),
    Column("notes", TEXT, "What was assumed for the plan."),
    Column("warnings", TEXT, "What may not be as it was meant."),
    PLAN_ID._replace(meaning="The id of the run's plan, which every table in its folder has."),
)


def study_results(columns: Mapping[str, pa.Array], axes: Collection[str]) -> pa.Table:
    """The `axes` of its grid are columns too, so each study has a definition of its own."""
    known = SUMMARY.by_name | {column.name: column for column in _OF_RUN}

    def column(name: str) -> Column:
        if name in known and name not in axes:
            return known[name]
        return Column(name, columns[name].type, f"The value of `{name.removeprefix('option_')}` in this run.")

    return Definition("results", "run of the study", tuple(map(column, columns))).table(columns)
