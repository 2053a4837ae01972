"""The tables that every plan has, but for the summary."""

from wdm_io.schema import common
from wdm_io.schema.common import FOR_DESIGN, MONEY, WITH_CLIENTS, WITH_EQUIPMENT
from wdm_io.schema.definition import COUNT, INDEX, NUMBER, PLAN_ID, TEXT, TRUTH, Column, Definition, only

NODES = Definition(
    "nodes",
    "node",
    (
        Column("node_id", TEXT, "The node's id in the input."),
        Column("label", TEXT, "Its name for people, or else its id."),
        Column("longitude", NUMBER, "Its longitude east of Greenwich, where that is known.", "degree"),
        Column("latitude", NUMBER, "Its latitude north of the equator, where that is known.", "degree"),
        Column("converters", COUNT, "How many wavelength converters stand at the node, regenerators included."),
        Column("max_converters", COUNT, "The most converters that it may have, if there is a limit."),
        Column("x", NUMBER, "Its place in the drawing, from left to right."),
        Column("y", NUMBER, "Its place in the drawing, from bottom to top."),
        Column("grooming", TRUTH, "Whether clients may change services here.", only="where any node forbids that"),
        PLAN_ID,
    ),
)

LINKS = Definition(
    "links",
    "link",
    (
        Column("link_id", TEXT, "The link's id in the input, or else one that is made from its two nodes."),
        Column("source", TEXT, "The node at one of its ends."),
        Column("target", TEXT, "The node at its other end."),
        Column("length_km", NUMBER, "Its length, where that is known.", "km"),
        Column("fibers", COUNT, "How many fiber pairs it has. That is 0 if it was offered WDM systems and got none."),
        Column("wavelengths", TEXT, "How many wavelengths or slots each of its fibers offers, as `40;40;20`."),
        Column("reserved", TEXT, "The wavelengths or slots that are out of use on all its fibers, as `1-8;12`."),
        Column("srlg", TEXT, "Its shared-risk groups, as `duct7;bridge2`."),
        Column(
            "channels",
            COUNT,
            "How many channels are in use. A channel is one wavelength or slot on one fiber pair,"
            " and in a directed plan each direction counts.",
        ),
        Column("utilization", NUMBER, "The share of `capacity` that is in use, from 0 to 1."),
        Column("capacity", COUNT, "How many channels it offers, without the reserved ones."),
        Column("free", COUNT, "How many channels of `capacity` are not in use."),
        Column("widest_free_block", COUNT, "The most adjacent slots that are free on one of its fibers."),
        Column("bands", TEXT, "The bands that it offers: `C`, `L` or `C+L`."),
        Column("bands_lit", TEXT, "The bands in which it carries a channel."),
        Column("spacing_ghz", NUMBER, "The width of one wavelength or slot, in which all its counts are given.", "GHz"),
        Column("channels_ghz", NUMBER, "The spectrum in use, over all its fibers.", "GHz"),
        Column("capacity_ghz", NUMBER, "The spectrum that it offers, over all its fibers.", "GHz"),
        Column("free_ghz", NUMBER, "The spectrum that is free, over all its fibers.", "GHz"),
        Column("widest_free_block_ghz", NUMBER, "The width of its widest free block.", "GHz"),
        Column(
            "first_thz",
            NUMBER,
            "The centre frequency of wavelength 1.",
            "THz",
            "where that is not the default for the spacing",
        ),
        Column("loss_db_per_km", NUMBER, "The attenuation of its fiber.", "dB/km", "where it is stated"),
        Column(
            "unavailability",
            NUMBER,
            "The share of the time, from 0 to 1, for which it is down.",
            only="where that share is stated",
        ),
        Column("loss_db", NUMBER, "Its measured loss from end to end.", "dB", "where that loss is stated"),
        *only(
            "where a type of fiber is stated",
            Column("fiber_type", TEXT, "The name of its type of fiber, such as `SSMF`."),
            *common.FIBER_FIGURES,
        ),
        Column("span_list", TEXT, "Its spans as JSON, so that they can be read again.", only="where spans are stated"),
        Column("max_fibers", COUNT, "The most fiber pairs that may be lit on it.", only="where that limit is stated"),
        Column(
            "owned_fibers",
            COUNT,
            "How many of its first fibers have a WDM system that need not be bought.",
            only="where any system is there already",
        ),
        Column("setup_cost", NUMBER, "What it costs to use the link at all.", MONEY, "where any link has such a cost"),
        Column("channel_cost", NUMBER, "What each channel in use costs.", MONEY, "where any link charges for channels"),
        Column(
            "lit_before",
            TEXT,
            "For each fiber that carried a channel before this plan, its bands, as `C+L;C`.",
            only="after `--retire` or `--drop-missing`",
        ),
        Column(
            "fibers_chosen",
            TRUTH,
            "Whether the planner chose its fibers. A limit takes no stated fiber away.",
            only="under a limit on fibers",
        ),
        PLAN_ID,
    ),
)

SERVICES = Definition(
    "services",
    "service, carried or not",
    (
        Column("service_id", TEXT, "The service's id in the input, or else its demand's id with a number."),
        Column("demand_id", TEXT, "The demand that it serves. A service for clients is a demand of its own."),
        *(common.SOURCE, common.TARGET, common.PROTECTION, common.DISJOINT),
        Column("tunable", TRUTH, "Whether its transceivers can change to the backup's wavelength without a converter."),
        *(common.STATUS, common.REASON),
        Column("working_path", TEXT, "The nodes of its working path, as `A>B>C`."),
        Column("protection_path", TEXT, "The nodes of its backup, if it has one."),
        Column("working_links", TEXT, "The links of its working path, as `ab>bc`."),
        Column("protection_links", TEXT, "The links of its backup."),
        Column("working_km", NUMBER, "The length of its working path, where that is known.", "km"),
        Column("protection_km", NUMBER, "The length of its backup.", "km"),
        Column("converters", COUNT, "How many wavelength converters it needs, regenerators included."),
        *(common.REACH, common.SLOTS),
        Column("working_ms", NUMBER, "The one-way delay of its working path.", "ms"),
        Column("protection_ms", NUMBER, "The one-way delay of its backup.", "ms"),
        *common.ROUTE_RULES,
        common.WIDTH,
        *only(
            WITH_EQUIPMENT,
            common.MODE,
            Column(
                "gbps",
                NUMBER,
                "The rate of its mode. A blocked service has the rate that is missing,"
                " and one that is lit without a mode has 0.",
                "Gb/s",
            ),
            Column("demand_gbps", NUMBER, "The size of its whole demand, or the sum of its clients.", "Gb/s"),
            Column("transceivers", COUNT, "How many transceivers it needs, those in regenerators included."),
            Column("cost", NUMBER, "What its transceivers cost.", MONEY),
        ),
        *only(
            "for a service for clients",
            Column("client_count", COUNT, "How many clients it carries. A kept service may have none."),
            Column("spare_gbps", NUMBER, "The rate of its mode, less that of its clients.", "Gb/s"),
            Column("spare_ports", COUNT, "How many more clients its mode has ports for, if it limits their number."),
        ),
        Column("kept", TRUTH, "Whether it was lit before this plan, by `--keep` or `--lit`."),
        Column(
            "survivors_required",
            COUNT,
            "How many services of its demand must survive any single failure.",
            only="with `--routing dsp`",
        ),
        *only(FOR_DESIGN, *common.ROUTERS),
        Column(
            "value",
            NUMBER,
            "What it is worth, in the input's unit. A service for clients has the sum of their values.",
            only="where a value is stated, and for a service for clients",
        ),
        common.MIN_AVAILABILITY._replace(only="where that is stated"),
        PLAN_ID,
    ),
)

DEMANDS = Definition(
    "demands",
    "demand: a row of the input, or what SNDlib or a matrix asks for between two nodes",
    (
        PLAN_ID,
        Column("demand_id", TEXT, "The demand's id, which its services or clients have too."),
        Column("source", TEXT, "The node at which it starts. It is null if its services or clients differ in that."),
        Column("target", TEXT, "The node at which it ends. It is null if its services or clients differ in that."),
        Column(
            "protection", TEXT, "The protection that it asks for. It is null if its services or clients differ in that."
        ),
        Column(
            "status",
            TEXT,
            "`planned` if all of it is carried as asked, `unprotected` if all is carried but some lacks its backup,"
            " `partial` if only a part is carried, and `blocked` if nothing is.",
        ),
        Column("services", COUNT, "How many services it has of its own. Those that its clients ride do not count."),
        Column("planned", COUNT, "How many of its own services are carried as asked."),
        Column("unprotected", COUNT, "How many services are carried without the backup that they asked for."),
        Column("blocked", COUNT, "How many services are not carried."),
        Column("converters", COUNT, "How many wavelength converters its own services need, regenerators included."),
        Column("slots", COUNT, "How many wavelengths or slots its own carried services take, each counted once."),
        common.WIDTH,
        *only(
            WITH_EQUIPMENT,
            Column("gbps_asked", NUMBER, "The rate that the demand asks for.", "Gb/s"),
            Column("gbps_carried", NUMBER, "The part of the demand's rate that is carried.", "Gb/s"),
            Column("transceivers", COUNT, "How many transceivers its own services need."),
            Column("cost", NUMBER, "What its transceivers cost.", MONEY),
        ),
        *only(
            WITH_CLIENTS,
            Column("clients", COUNT, "How many clients it asks for."),
            Column("clients_blocked", COUNT, "How many of its clients are not carried."),
        ),
    ),
)

HOPS = Definition("hops", "link of a lightpath", (common.SERVICE_ID, common.ROLE, *common.HOP, PLAN_ID))

CONVERTERS = Definition(
    "converters",
    "wavelength converter or regenerator",
    (
        *(common.SERVICE_ID, common.NODE_ID),
        Column(
            "kind",
            TEXT,
            "`transit` where a lightpath changes its wavelength on the way, `regenerator` for the same in a service"
            " with a reach or a mode, and `terminal` at an end where the working path and the backup differ in"
            " wavelength.",
        ),
        common.ROLE,
        Column("from_wavelength", INDEX, "The wavelength before it, or for a terminal converter the working one."),
        Column("to_wavelength", INDEX, "The wavelength after it, or for a terminal converter that of the backup."),
        PLAN_ID,
    ),
)

CHANNELS = Definition(
    "channels",
    "channel or block of slots in use",
    (
        common.LINK_ID,
        Column("from_node", TEXT, "The node from which the light travels. It is null unless the plan is directed."),
        *(common.FIBER, common.WAVELENGTH, common.SLOTS, common.FREQUENCY),
        Column("role", TEXT, "Whether it carries a `working` path or `protection` paths."),
        Column("services", COUNT, "How many services use it. Only shared backups make that more than 1."),
        common.WIDTH,
        PLAN_ID,
    ),
)

FAILURES = Definition(
    "failures",
    "link, node and shared-risk group, as if it alone failed",
    (
        *common.RISK,
        Column("switched", COUNT, "How many services lose their working path and go on over their backup."),
        Column("lost", COUNT, "How many services lose their working path and have no backup left."),
        Column(
            "ending", COUNT, "How many services end at the failed node. Nothing can save them, so they count apart."
        ),
        common.CLIENTS_LOST,
        PLAN_ID,
    ),
)

TABLES = (NODES, LINKS, SERVICES, DEMANDS, HOPS, CONVERTERS, CHANNELS, FAILURES)
