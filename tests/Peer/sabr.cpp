#include "reports.hpp"
#include "timing.hpp"

#include <ql/math/interpolations/sabrinterpolation.hpp>
#include <ql/version.hpp>

#include <algorithm>
#include <cstdio>
#include <limits>

namespace {

constexpr double fixedBeta = 1;

struct Sabr {
    double alpha, nu, rho;
};

// Results are written here so that the compiler cannot drop the work.
volatile double sink;

// QuantLib's quickest surface: beta fixed, vega-weighted, one start from its own default guess.
Sabr fit(const Smile& smile) {
    const double guess = QuantLib::Null<double>();
    QuantLib::SABRInterpolation sabr(smile.strikes.begin(), smile.strikes.end(), smile.midVols.begin(), smile.years,
                                     smile.forward, guess, fixedBeta, guess, guess, /*alphaIsFixed=*/false,
                                     /*betaIsFixed=*/true, /*nuIsFixed=*/false, /*rhoIsFixed=*/false,
                                     /*vegaWeighted=*/true, {}, {}, /*errorAccept=*/0.002, /*useMaxError=*/false,
                                     /*maxGuesses=*/1);
    sabr.update();
    return {sabr.alpha(), sabr.nu(), sabr.rho()};
}

} // namespace

void reportSabr(const std::vector<Smile>& smiles, int runs) {
    std::vector<Sabr> fits(smiles.size());
    const auto eachQuote = [&](const auto& visit) {
        for (std::size_t e = 0; e < smiles.size(); ++e)
            for (std::size_t i = 0; i < smiles[e].strikes.size(); ++i)
                visit(smiles[e], fits[e], i);
    };
    const auto vol = [](const Smile& smile, const Sabr& sabr, std::size_t i) {
        return QuantLib::sabrVolatility(smile.strikes[i], smile.forward, smile.years, sabr.alpha, fixedBeta, sabr.nu,
                                        sabr.rho);
    };

    // In turns and over seconds, so that a slow moment of the machine loosens no target.
    double fitting = std::numeric_limits<double>::infinity(), evaluating = fitting, inverting = fitting;
    for (int run = 0; run < runs; ++run) {
        keepLeastSeconds(fitting, [&] { std::ranges::transform(smiles, fits.begin(), fit); });
        keepLeastSeconds(evaluating, [&] {
            eachQuote([&](const Smile& smile, const Sabr& sabr, std::size_t i) { sink = vol(smile, sabr, i); });
        });
        keepLeastSeconds(inverting, [&] {
            eachQuote([](const Smile& smile, const Sabr&, std::size_t i) {
                sink = impliedDeviation(smile.forward, smile.strikes[i], (smile.bids[i] + smile.asks[i]) / 2);
            });
        });
    }

    int quotes = 0, inside = 0;
    eachQuote([&](const Smile& smile, const Sabr& sabr, std::size_t i) {
        const double deviation = std::max(vol(smile, sabr, i), 0.0) * std::sqrt(smile.years);
        const double price = outOfTheMoneyPrice(smile.forward, smile.strikes[i], deviation);
        ++quotes;
        inside += price >= smile.bids[i] && price <= smile.asks[i];
    });
    std::printf(
        "{\"quantLib\":\"%s\",\"expiries\":%zu,\"quotes\":%d,\"beta\":%g,\"sabrFitMs\":%.3f,\"sabrInsideShare\":%.4f,"
        "\"impliedVolNs\":%.1f,\"sabrVolNs\":%.1f}\n",
        QL_VERSION, smiles.size(), quotes, fixedBeta, 1e3 * fitting, 1.0 * inside / quotes, 1e9 * inverting / quotes,
        1e9 * evaluating / quotes);
}
