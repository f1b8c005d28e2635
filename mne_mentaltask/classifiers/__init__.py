"""The classifiers of the papers that scikit-learn lacks."""

from ._backprop import BackpropNet
from ._dagsvm import DAGSVM
from ._lda import ShrinkageLDA

__all__ = ["DAGSVM", "BackpropNet", "ShrinkageLDA"]
