"""The paper's single LP from any origin, its rival normalizations, and the cutting-plane loop."""

from typing import TYPE_CHECKING

from exactfacet.lazy import lazy_names

if TYPE_CHECKING:
    from exactfacet.applications.benders import benders_projection as benders_projection
    from exactfacet.applications.cones import dual_lp as dual_lp
    from exactfacet.applications.cones import homogenization as homogenization
    from exactfacet.applications.cones import penumbra as penumbra
    from exactfacet.applications.cones import reverse_cone as reverse_cone
    from exactfacet.applications.cones import valid_cone as valid_cone
    from exactfacet.applications.flows import Network as Network
    from exactfacet.applications.instances import random_facility_location as random_facility_location
    from exactfacet.applications.instances import random_network as random_network
    from exactfacet.applications.instances import random_packing as random_packing
    from exactfacet.applications.network_file import read_network as read_network
    from exactfacet.applications.normalizations import cut_lp as cut_lp
    from exactfacet.applications.planning import cutloop as cutloop
    from exactfacet.applications.progress import Loop as Loop
    from exactfacet.applications.separating import Attempt as Attempt
    from exactfacet.applications.separating import separate_by as separate_by
else:
    __all__, __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "benders": "benders_projection",
            "cones": "dual_lp homogenization penumbra reverse_cone valid_cone",
            "flows": "Network",
            "instances": "random_facility_location random_network random_packing",
            "network_file": "read_network",
            "normalizations": "cut_lp",
            "planning": "cutloop",
            "progress": "Loop",
            "separating": "Attempt separate_by",
        },
    )
