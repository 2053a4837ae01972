"""What a service asks of its routes."""

from dataclasses import dataclass

MS_PER_KM = 0.0049  # light in fiber, one way


@dataclass(frozen=True, slots=True)
class RouteRule:
    """It names nodes, links and groups by their ids, so that it outlasts a change of the network."""

    max_latency_ms: float | None = None  # of each lightpath
    via: tuple[str, ...] = ()  # nodes of the working path, in this order
    avoid: tuple[str, ...] = ()  # nodes, links and shared-risk groups of neither path. One name may fit several kinds
    groups: tuple[str, ...] = ()  # the working paths of two demands in one diversity group have no risk in common
    diverse_from: tuple[str, ...] = ()  # ids of other demands. Each becomes a group of two before planning
    # For a search that plans a part of the services: the numbers of the links that the others leave no working path.
    barred_links: tuple[int, ...] = ()
    barred_backup_links: tuple[int, ...] = ()  # the same for the backup of a working path that is given

    @property
    def steers(self) -> bool:
        """Whether it says where a route runs, and not only how long it is."""
        return bool(self.binds_working or self.avoid or self.diverse_from or self.barred_backup_links)

    @property
    def binds_working(self) -> bool:
        """Whether it asks more of the working path than of the other, so that the two cannot change roles."""
        return bool(self.via or self.groups or self.barred_links)


NO_RULE = RouteRule()
