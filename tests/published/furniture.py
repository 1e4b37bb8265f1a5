"""Sousa, Nunes and Lopes (2015): spindle lives, as Minitab 16 fits them."""

from importlib.resources import files

import wearout
from tests.published.figure import Figure

STUDY = str(files("wearout") / "examples" / "furniture")
# Minitab stops just short of the best threshold, so its figures lie within 0.1% of the optimum's.
NEAR = 1e-3
FROM_THRESHOLD = "The study counts from the negative threshold, not from a new spindle."


def figures():
    return [*exploration(), *three_parameters(), *other_lines(), *likelihood(), *intervals()]


def exploration():
    (fit,) = wearout.fit(STUDY).to_dict()["fits"]
    summary, order = fit["summary"], fit["order"]
    return [
        Figure("Failures", "11", fit["failures"]),
        Figure("Suspensions", "19", fit["suspensions"]),
        Figure("Mean of the recorded hours", "2277", summary["mean"]),
        Figure("Median", "2097", summary["median"]),
        Figure("Range", "6039", summary["range"]),
        Figure("Trend", "none", "none" if order["trend_p"] >= 0.05 else "found"),
        Figure("Serial correlation", "none", "none" if order["serial_p"] >= 0.05 else "found"),
    ]


def regression(dist):
    return wearout.fit(STUDY, dist=dist, method="rrx").group()


def three_parameters():
    fit, why = regression("weibull3"), "Minitab's search stops just short of the optimum."
    name = "3-parameter Weibull"
    quartiles = fit.interval_for(0.25) - fit.interval_for(0.75)
    return [
        Figure(f"{name}: shape", "2.6588", fit.shape, "2.6595", why),
        Figure(f"{name}: scale", "6509.6", fit.scale, "6510.2", why),
        Figure(f"{name}: threshold", "-1728.9", fit.threshold, "-1729.68", why),
        Figure(f"{name}: mean", "4056.8", fit.mean, relative_tolerance=NEAR),
        Figure(f"{name}: SD", "2342.7", fit.standard_deviation, relative_tolerance=NEAR),
        Figure(f"{name}: interquartile range", "3285.8", quartiles, relative_tolerance=NEAR),
        Figure(f"{name}: correlation", "0.980", fit.correlation),
        Figure(f"{name}: adjusted AD", "7.613", fit.anderson_darling),
    ]


def other_lines():
    weibull, exponential, logistic = map(regression, ("weibull", "exponential", "logistic"))
    return [
        Figure("Weibull: shape", "1.0592", weibull.shape),
        Figure("Weibull: scale", "5754.4", weibull.scale),
        Figure("Weibull: correlation", "0.940", weibull.correlation),
        Figure("Weibull: adjusted AD", "7.478", weibull.anderson_darling),
        Figure("Exponential: mean", "4373.3", exponential.mean),
        Figure("Exponential: adjusted AD", "8.059", exponential.anderson_darling),
        Figure("Logistic: location", "4000.7", logistic.parameters["location"]),
        Figure("Logistic: scale", "1274.5", logistic.scale),
        Figure("Logistic: correlation", "0.972", logistic.correlation),
        Figure("Logistic: adjusted AD", "7.815", logistic.anderson_darling),
    ]


def likelihood():
    fit = wearout.fit(STUDY).group()
    low, high = fit.bounds("shape")
    return [
        Figure("Weibull by MLE: shape", "1.39182", fit.shape),
        Figure("Weibull by MLE: scale", "5150.97", fit.scale),
        Figure("Weibull by MLE: log-likelihood", "-106.3047", fit.log_likelihood),
        Figure("Weibull by MLE: lower 95% bound on shape", "0.8063", low),
        Figure("Weibull by MLE: upper 95% bound on shape", "2.1572", high),
    ]


def intervals():
    # For each target: the interval, the same given survival to time 0, and the printed figure.
    expected = {
        0.8: ("1974", "2151", "3704"),
        0.9: ("1064", "1335", "2794"),
        0.95: ("401", "798", "2131"),
        0.975: ("unreachable", "454", "1634"),
    }
    result = wearout.fit(STUDY, dist="weibull3", method="rrx", reliability=list(expected))
    found = []
    for ours in result.to_dict()["fits"][0]["intervals"]:
        interval, survived, printed = expected[ours["reliability"]]
        name = f"Hours for reliability {ours['reliability']}"
        found += [
            Figure(
                name, interval, ours["interval"] or "unreachable", printed, FROM_THRESHOLD, NEAR
            ),
            Figure(
                f"{name}, given survival to time 0",
                survived,
                ours["interval_given_survival_to_zero"],
                relative_tolerance=NEAR,
            ),
            Figure(
                f"{name}, counted from the threshold",
                printed,
                ours["time_from_threshold"],
                relative_tolerance=NEAR,
            ),
        ]
    return [
        *found,
        Figure("Reliability at time 0", "0.971", result.group().reliability(0)),
        Figure("Reliability at the study's 2794 hours", "0.68", result.group().reliability(2794)),
    ]
