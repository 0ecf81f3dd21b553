"""The paper's single LP from any origin, its rival normalizations, and the cutting-plane loop."""

from typing import TYPE_CHECKING

from exactfacet.lazy import lazy_names

if TYPE_CHECKING:
    from exactfacet.applications.benders import benders_projection as benders_projection
    from exactfacet.applications.flows import Network as Network
    from exactfacet.applications.instances import random_facility_location as random_facility_location
    from exactfacet.applications.instances import random_network as random_network
    from exactfacet.applications.instances import random_packing as random_packing
else:
    __all__, __getattr__, __dir__ = lazy_names(
        globals(),
        {
            "benders": "benders_projection",
            "flows": "Network",
            "instances": "random_facility_location random_network random_packing",
        },
    )
