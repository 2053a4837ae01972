"""The table of a plan's figures. It has no times and no notes, so the same input and seed give the same row."""

from wdm_io.schema.common import FOR_DESIGN, FOR_RING, MONEY, WITH_BILL, WITH_CLIENTS, WITH_COST, WITH_EQUIPMENT
from wdm_io.schema.definition import COUNT, NUMBER, PLAN_ID, TEXT, TRUTH, Column, Definition, only

# Each is the option of that name.
OPTIONS = (
    Column("grid", TEXT, "The grid: `fixed` or `flex`."),
    Column("spacing_ghz", NUMBER, "The width of one wavelength or slot, in which the plan's counts are given.", "GHz"),
    Column("first_thz", NUMBER, "The centre frequency of wavelength 1.", "THz"),
    Column("wavelengths", COUNT, "The wavelengths or slots of each fiber, on links that state none."),
    Column("protection", TEXT, "The protection of services that state none."),
    Column("disjoint", TEXT, "What a service's two paths may not have in common, where it states nothing."),
    Column("minimize", TEXT, "The value of `--minimize`: `converters`, `wavelengths`, `sites` or `cost`."),
    Column("equipment", TEXT, "The name or file of the catalogue of transceiver modes.", only=WITH_EQUIPMENT),
)

SUMMARY = Definition(
    "summary",
    "plan",
    (
        PLAN_ID,
        Column("network", TEXT, "The name of the network."),
        Column("algorithm", TEXT, "The algorithm that made the plan."),
        Column("seed", COUNT, "The seed of the algorithm's random choices."),
        Column("directed", TRUTH, "Whether lightpaths are one-way."),
        Column("nodes", COUNT, "How many nodes the network has."),
        Column("links", COUNT, "How many links the network has."),
        Column("services", COUNT, "How many services there are: the sum of `planned`, `unprotected` and `blocked`."),
        Column("planned", COUNT, "How many services are carried as asked."),
        Column("unprotected", COUNT, "How many services are carried without the backup that they asked for."),
        Column("blocked", COUNT, "How many services are not carried."),
        Column("optimal", TRUTH, "Whether no service is blocked and the plan's first aim is proven to be at its best."),
        Column("interrupted", TRUTH, "Whether Ctrl-C ended the search. The plan is valid all the same."),
        Column("converters", COUNT, "How many wavelength converters the plan needs, regenerators included."),
        Column("converters_lower_bound", COUNT, "No plan on the same routes has fewer converters than this."),
        Column("regenerators", COUNT, "How many of the converters are regenerators."),
        Column("converter_sites", COUNT, "How many nodes have a converter."),
        Column(
            "converter_sites_lower_bound",
            COUNT,
            "No plan has fewer converter sites than this.",
            only="with `--minimize sites`",
        ),
        Column("channels", COUNT, "How many wavelengths or slots are in use, over all fibers of all links."),
        Column("channels_ghz", NUMBER, "The spectrum in use, over all fibers of all links.", "GHz"),
        Column("wavelengths_used", COUNT, "The number of the highest wavelength or slot in use."),
        Column(
            "wavelengths_used_ghz",
            NUMBER,
            "The spectrum from wavelength 1 up to and including the highest in use.",
            "GHz",
        ),
        Column(
            "wavelengths_lower_bound",
            COUNT,
            "No plan needs fewer wavelengths than this.",
            only="where the wavelengths were minimized",
        ),
        Column("sharing_factor", NUMBER, "The hops of shared backups, if any, for each channel that they take."),
        Column("fibers", COUNT, "How many fiber pairs all links have together."),
        Column("auto_fibers", COUNT, "How many fiber pairs `--fibers auto` lit."),
        Column("auto_fiber_links", COUNT, "On how many links `--fibers auto` chose the fibers."),
        Column("fiber_km", NUMBER, "The length of all fiber pairs, if every link's is known.", "km"),
        Column("longest_path_km", NUMBER, "The length of the longest lightpath.", "km"),
        Column("longest_segment_km", NUMBER, "The longest way that light travels without a converter.", "km"),
        Column(
            "worst_stretch",
            NUMBER,
            "The greatest ratio of a working path's length to that of the shortest path between its ends."
            " It is null where it is infinite or was not found exactly.",
        ),
        *only(
            WITH_EQUIPMENT,
            Column("line", TEXT, "The model of signal quality: `builtin` or `gnpy`."),
            Column("transceivers", COUNT, "How many transceivers the plan needs, those in regenerators included."),
            Column("gbps_asked", NUMBER, "The sum of the demands. A client counts once.", "Gb/s"),
            Column("gbps_carried", NUMBER, "The part of `gbps_asked` that is carried.", "Gb/s"),
        ),
        *only(
            WITH_COST,
            Column("cost", NUMBER, "The sum of the bill, or without a bill the cost of the transceivers.", MONEY),
            Column("cost_lower_bound", NUMBER, "No plan that carries every demand as asked costs less.", MONEY),
        ),
        Column(
            "cost_to_buy",
            NUMBER,
            "The part of the cost that is not there already.",
            MONEY,
            "with equipment or prices, or after `--retire`",
        ),
        *only(
            WITH_BILL,
            Column("currency", TEXT, "The currency of every cost, where one is stated."),
            Column("watts", NUMBER, "The power that the parts of the bill draw, as far as they state it.", "W"),
            Column("unpriced_items", TEXT, "The items that the plan needs and the price list lacks, as `A;B`."),
        ),
        *only(
            WITH_CLIENTS,
            Column("clients", COUNT, "How many clients there are, carried or not."),
            Column("clients_planned", COUNT, "How many clients are carried as asked."),
            Column(
                "clients_unprotected", COUNT, "How many clients are carried without the protection that they asked for."
            ),
            Column("clients_blocked", COUNT, "How many clients are not carried."),
            Column("clients_kept", COUNT, "How many clients rode the same services before this plan."),
            Column("legs", COUNT, "How many legs all clients have together. A leg is one client on one service."),
            Column("hubs", COUNT, "At how many nodes any client changes services."),
            Column("client_services", COUNT, "How many of the carried services are for clients."),
            Column("spare_gbps", NUMBER, "The rate that the services for clients have left.", "Gb/s"),
        ),
        Column("moved_lightpaths", COUNT, "How many lit lightpaths had to move.", only="after `--retire`"),
        *only(
            FOR_RING,
            Column("adms", COUNT, "How many add-drop multiplexers the plan needs."),
            Column("shared_adms", COUNT, "How many add-drop multiplexers end two lightpaths."),
            Column("adms_lower_bound", COUNT, "No plan has fewer add-drop multiplexers than this."),
        ),
        *only(
            FOR_DESIGN,
            Column("oxcs", COUNT, "How many cross-connects the design has."),
            Column("oxcs_lower_bound", COUNT, "The ports allow no fewer cross-connects than this."),
            Column("local_lightpaths", COUNT, "How many lightpaths join two routers of one cross-connect."),
        ),
        Column("warning_count", COUNT, "How many warnings the plan has. `summary.json` has their text."),
        *OPTIONS,
        Column("options_json", TEXT, "Every option of planning as it was used, as a JSON object."),
        Column("format_version", COUNT, "The version of the plan folder's format."),
        Column("wdm_version", TEXT, "The version of wdm that wrote the table."),
    ),
)
