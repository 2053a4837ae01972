"""The tables that only some plans have: those of equipment, clients, the line, prices, rings and designs."""

from wdm_io.schema import common
from wdm_io.schema.common import FOR_DESIGN, FOR_RING, MONEY, WITH_BILL, WITH_CLIENTS, WITH_EQUIPMENT
from wdm_io.schema.definition import COUNT, INDEX, NUMBER, PLAN_ID, TEXT, TRUTH, Column, Definition, only

MODES = Definition(
    "modes",
    "transceiver mode on offer",
    (
        Column("mode", TEXT, "The mode's name."),
        Column("gbps", NUMBER, "The rate that it carries.", "Gb/s"),
        Column("width_ghz", NUMBER, "The spectrum that it needs, before that is rounded up to whole slots.", "GHz"),
        Column("cost", NUMBER, "What one transceiver costs.", MONEY),
        common.REACH,
        Column("gbaud", NUMBER, "Its symbol rate, where that is stated.", "GBd"),
        Column("osnr_db", NUMBER, "The OSNR that its receiver needs, in 0.1 nm, where that is stated.", "dB"),
        Column("tx_osnr_db", NUMBER, "The OSNR of its transmitter, in 0.1 nm.", "dB"),
        Column("part", TEXT, "The part number. Modes with the same are one article.", only="where a part is stated"),
        Column("watts", NUMBER, "The power that one transceiver draws.", "W", "where the power is stated"),
        Column("max_clients", COUNT, "The most clients that one service carries.", only="where there is a limit"),
        *only(
            "where a tuning range is stated",
            Column("min_thz", NUMBER, "The lower edge of its tuning range.", "THz"),
            Column("max_thz", NUMBER, "The upper edge of its tuning range.", "THz"),
        ),
        Column(
            "l_band_twin",
            TRUTH,
            "Whether a twin with the same figures and price tunes over the L band.",
            only="where any mode has one",
        ),
        *only(
            "where penalties are stated",
            Column(
                "dispersion_penalties", TEXT, "Dispersions in ps/nm, each with its penalty in dB: `4000:0;18000:0.5`."
            ),
            Column(
                "pmd_penalties", TEXT, "Amounts of polarization-mode dispersion in ps, each with its penalty in dB."
            ),
            Column("pdl_penalties", TEXT, "Polarization-dependent losses in dB, each with its penalty in dB."),
        ),
        PLAN_ID,
    ),
    WITH_EQUIPMENT,
)

SEGMENTS = Definition(
    "segments",
    "segment, which is the part of a lightpath from one transceiver to the next",
    (
        *(common.SERVICE_ID, common.ROLE, common.SEGMENT, common.FROM_NODE, common.TO_NODE, common.MODE),
        Column("km", NUMBER, "Its length.", "km"),
        Column("gsnr_db", NUMBER, "Its generalized signal-to-noise ratio in 0.1 nm, where that is computed.", "dB"),
        Column("margin_db", NUMBER, "What the GSNR has above the mode's OSNR, `--margin-db` and the penalty.", "dB"),
        Column("penalty_db", NUMBER, "The mode's penalty for the segment's dispersion, PMD and PDL.", "dB"),
        Column("n", COUNT, "Its centre by ITU-T G.694.1, which is 193.1 THz plus `n` times 6.25 GHz."),
        Column("m", COUNT, "Its width by ITU-T G.694.1, which is `m` times 12.5 GHz."),
        *(common.BAND, common.WIDTH, PLAN_ID),
    ),
    WITH_EQUIPMENT,
)

TRANSCEIVERS = Definition(
    "transceivers",
    "node and mode that has transceivers",
    (
        *(common.NODE_ID, common.MODE),
        Column("at_ends", COUNT, "How many transceivers stand at the ends of services."),
        Column("in_regenerators", COUNT, "How many transceivers stand in regenerators, which take two each."),
        Column("cost", NUMBER, "What all transceivers of the mode at the node cost.", MONEY),
        Column(
            "owned",
            COUNT,
            "How many of the transceivers need not be bought.",
            only="after `--retire` or `--drop-missing`",
        ),
        PLAN_ID,
    ),
    WITH_EQUIPMENT,
)

CLIENTS = Definition(
    "clients",
    "client, carried or not",
    (
        Column("client_id", TEXT, "The client's id in the input, or else its demand's id with a number."),
        Column("demand_id", TEXT, "The demand that asked for it, as in `demands.parquet`."),
        Column("client", TEXT, "Its signal, such as `100GE`. It is null where only a rate was given."),
        *(common.SOURCE, common.TARGET),
        Column("gbps", NUMBER, "Its rate.", "Gb/s"),
        *(common.PROTECTION, common.DISJOINT, common.STATUS, common.REASON),
        Column("kept", TRUTH, "Whether it rode the same services before this plan."),
        Column("legs", COUNT, "How many services it rides in a row."),
        Column("working_km", NUMBER, "The length of the working paths of the services that it rides.", "km"),
        Column("working_ms", NUMBER, "Its one-way delay over the working paths of the services that it rides.", "ms"),
        Column("worst_ms", NUMBER, "Its one-way delay if each service that it rides takes its slower lightpath.", "ms"),
        *common.ROUTE_RULES,
        Column("mode", TEXT, "The mode that it asked to ride in, if any. Its services have the mode that it got."),
        common.REACH,
        Column("working_path", TEXT, "The nodes of the working path that it asked for, if any, as `A>B>C`."),
        Column("protection_path", TEXT, "The nodes of the backup that it asked for, if any."),
        Column("working_links", TEXT, "The links of the working path that it asked for, if any."),
        Column("protection_links", TEXT, "The links of the backup that it asked for, if any."),
        Column("max_hops", INDEX, "The most links that its working path may have.", only="where there is a limit"),
        Column("value", NUMBER, "What it is worth, in the input's unit.", only="where a value is stated"),
        common.MIN_AVAILABILITY._replace(only="where that is stated"),
        PLAN_ID,
    ),
    WITH_CLIENTS,
)

LEGS = Definition(
    "legs",
    "service that a client rides",
    (
        common.CLIENT_ID,
        Column("leg", INDEX, "The place of the service on the client's way, from 1 at its source."),
        *(common.SERVICE_ID, common.FROM_NODE, common.TO_NODE, PLAN_ID),
    ),
    WITH_CLIENTS,
)

SPANS = Definition(
    "spans",
    "span, which is the fiber from one amplifier to the next",
    (
        common.LINK_ID,
        Column("span", INDEX, "The place of the span in its link, from 1 at the link's source."),
        Column("length_km", NUMBER, "Its length.", "km"),
        Column("loss_db_per_km", NUMBER, "The attenuation of its fiber.", "dB/km"),
        Column("loss_before_db", NUMBER, "The loss before the fiber, as in connectors.", "dB"),
        Column("loss_after_db", NUMBER, "The loss after the fiber.", "dB"),
        Column("loss_db", NUMBER, "Its whole loss.", "dB"),
        Column("fiber_type", TEXT, "The name of its type of fiber, such as `SSMF`."),
        Column("noise_figure_db", NUMBER, "The noise figure of the amplifier at its end, where that is stated.", "dB"),
        Column("stated", TRUTH, "Whether the input states the span. Otherwise its link was cut into equal spans."),
        *common.FIBER_FIGURES,
        PLAN_ID,
    ),
    "with equipment or prices, or where a link states its spans, its loss or its fiber",
)

LINK_FIGURES = Definition(
    "link_figures",
    "link, band and mode that can be used together",
    (
        common.LINK_ID,
        Column("band", TEXT, "The band, `C` or `L`. A link that no mode can use has one row without band and mode."),
        common.MODE,
        Column("noise", NUMBER, "The link's term in the sum of a segment's noise: ln(1 + noise / signal)."),
        Column("dispersion_ps_per_nm", NUMBER, "The chromatic dispersion that the link adds.", "ps/nm"),
        Column("pmd_ps", NUMBER, "The polarization-mode dispersion that the link adds.", "ps"),
        Column("pdl_db", NUMBER, "The polarization-dependent loss that the link adds.", "dB"),
        Column("ends_dispersion_ps_per_nm", NUMBER, "The chromatic dispersion that a segment's ends add.", "ps/nm"),
        Column("ends_pmd_ps", NUMBER, "The polarization-mode dispersion that a segment's ends add.", "ps"),
        Column("ends_pdl_db", NUMBER, "The polarization-dependent loss that a segment's ends add.", "dB"),
        PLAN_ID,
    ),
    "where GNPy computed the signal quality",
)

_PART = Column("part", TEXT, "The part number, where one is stated.")
BILL = Definition(
    "bill",
    "part at a node or on a link",
    (
        Column("item", TEXT, "The kind of part, such as `transceiver`, `amplifier`, `fiber_km` or `system`."),
        Column("part", TEXT, "The part number, or else the name of the mode or system."),
        Column("node_id", TEXT, "The node at which it stands, unless it is on a link."),
        Column("link_id", TEXT, "The link on which it is, unless it stands at a node."),
        Column("quantity", NUMBER, "How many are needed there. For `fiber_km` it is a number of km."),
        Column("unit_cost", NUMBER, "What one costs.", MONEY),
        Column("cost", NUMBER, "What the whole quantity costs. The column adds up to the plan's cost.", MONEY),
        Column("watts", NUMBER, "The power that the whole quantity draws, where that is stated.", "W"),
        Column("quantity_to_buy", NUMBER, "The part of the quantity that is not there already."),
        Column("cost_to_buy", NUMBER, "What the quantity that is not there already costs.", MONEY),
        PLAN_ID,
    ),
    WITH_BILL,
)

PRICES = Definition(
    "prices",
    "item that a price list can have",
    (
        Column("item", TEXT, "The item, such as `fiber_km`, `amplifier` or `degree`."),
        Column("cost", NUMBER, "What one costs in this plan.", MONEY),
        Column("watts", NUMBER, "The power that one draws, where that is stated.", "W"),
        _PART,
        Column("currency", TEXT, "The currency of the prices, where one is stated."),
        Column(
            "stated",
            TRUTH,
            "Whether the price list has the item. One that it lacks costs 0, or in the L band as in the C band.",
        ),
        PLAN_ID,
    ),
    WITH_BILL,
)

_SYSTEM = (
    Column("wavelengths", COUNT, "How many wavelengths or slots it offers."),
    Column("cost", NUMBER, "What the system costs for one fiber pair of this link.", MONEY),
    Column("watts", NUMBER, "The power that the system draws, where that is stated.", "W"),
    _PART,
    Column("wavelengths_ghz", NUMBER, "The spectrum that it offers.", "GHz"),
    PLAN_ID,
)
SYSTEMS = Definition(
    "systems",
    "WDM system on offer on a link",
    (common.LINK_ID, Column("system", TEXT, "The name of the system."), *_SYSTEM),
    "where WDM systems are on offer",
)
FIBERS = Definition(
    "fibers",
    "fiber pair of a link that has a WDM system on any of them",
    (common.LINK_ID, common.FIBER, Column("system", TEXT, "The system that lights it, if it has one."), *_SYSTEM),
    "where a fiber has a WDM system",
)

ADMS = Definition(
    "adms",
    "SONET add-drop multiplexer (ADM)",
    (
        common.NODE_ID,
        Column("wavelength", COUNT, "The number of the wavelength that it ends, from 1."),
        Column("lightpaths", COUNT, "How many lightpaths end in it: 1, or 2 if they share it."),
        PLAN_ID,
    ),
    FOR_RING,
)

ROUTERS = Definition(
    "routers",
    "router",
    (
        Column("router_id", TEXT, "The router's id."),
        Column("oxc_1", TEXT, "The first of the two cross-connects to which it is attached, as in `nodes.parquet`."),
        Column("oxc_2", TEXT, "The second of the two cross-connects to which it is attached."),
        PLAN_ID,
    ),
    FOR_DESIGN,
)

LOCAL_LIGHTPATHS = Definition(
    "local_lightpaths",
    "lightpath between two routers of one cross-connect, which uses no link",
    (
        Column("service_id", TEXT, "The lightpath's id. It has no row in `services.parquet`."),
        *common.ROUTERS,
        Column("oxc", TEXT, "The cross-connect that joins the two routers."),
        PLAN_ID,
    ),
    FOR_DESIGN,
)

TABLES = (
    *(MODES, SEGMENTS, TRANSCEIVERS, CLIENTS, LEGS, SPANS, LINK_FIGURES),
    *(BILL, PRICES, SYSTEMS, FIBERS, ADMS, ROUTERS, LOCAL_LIGHTPATHS),
)
