from .decomposition import Decomposition as Decomposition
from .decomposition import decompose as decompose
from .intervals import Deviation as Deviation
from .intervals import standard_deviation as standard_deviation
from .linkages import degrees as degrees
from .linkages import shock_covariance as shock_covariance
from .markups import Pricing as Pricing
