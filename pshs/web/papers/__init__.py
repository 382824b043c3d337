"""Each paper's tables and figures, recomputed. A paper is a module with the same four names."""

from pshs.web.papers import chen, fadil_fmsg, fadil_genetic, naidoo, yasar

PAPERS = {
    "fadil-genetic": fadil_genetic,
    "fadil-fmsg": fadil_fmsg,
    "yasar": yasar,
    "chen": chen,
    "naidoo": naidoo,
}
