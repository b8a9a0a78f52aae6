#include "reports.hpp"
#include "timing.hpp"

#include <ql/exercise.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/andreasenhugevolatilityinterpl.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

#include <cstdio>
#include <limits>

using namespace QuantLib;

namespace {

using Surface = AndreasenHugeVolatilityInterpl;

constexpr std::size_t strikesPerExpiry = 30, gridPoints = 500;

// Between one tick and two. The mids of one-tick bids are noise that stalls its search, and costs it a tenth of all
// quotes.
constexpr double leastBid = 0.08;

// QuantLib counts whole days, so each expiry takes the nearest free one, and keeps its total variance.
std::vector<int> daysOf(const std::vector<Smile>& smiles) {
    std::vector<int> days;
    for (const Smile& smile : smiles)
        days.push_back(std::max<int>(std::lround(365 * smile.years), days.empty() ? 1 : days.back() + 1));
    return days;
}

// Strikes are shares of their forward, evenly picked from the listed ones.
Surface::CalibrationSet pick(const std::vector<Smile>& smiles, const std::vector<int>& days, Date today) {
    Surface::CalibrationSet set;
    for (std::size_t e = 0; e < smiles.size(); ++e) {
        const Smile& smile = smiles[e];
        std::vector<std::size_t> usable;
        for (std::size_t i = 0; i < smile.bids.size(); ++i)
            if (smile.bids[i] >= leastBid)
                usable.push_back(i);
        const std::size_t count = std::min(strikesPerExpiry, usable.size());
        if (count < 2)
            throw std::runtime_error("expiry " + std::to_string(e + 1) + " has under two bids above one tick");
        const auto exercise = ext::make_shared<EuropeanExercise>(today + days[e]);
        for (std::size_t n = 0; n < count; ++n) {
            const std::size_t i = usable[n * (usable.size() - 1) / (count - 1)];
            const double strike = smile.strikes[i] / smile.forward;
            const auto payoff = ext::make_shared<PlainVanillaPayoff>(strike < 1 ? Option::Put : Option::Call, strike);
            set.emplace_back(ext::make_shared<VanillaOption>(payoff, exercise),
                             ext::make_shared<SimpleQuote>(smile.midVols[i] * std::sqrt(365 * smile.years / days[e])));
        }
    }
    return set;
}

} // namespace

void reportAndreasenHuge(const std::vector<Smile>& smiles, int runs) {
    const Date today(2, January, 2020);
    Settings::instance().evaluationDate() = today;
    const Handle<Quote> spot(ext::make_shared<SimpleQuote>(1));
    const Handle<YieldTermStructure> noRate(ext::make_shared<FlatForward>(today, 0, Actual365Fixed()));
    const auto days = daysOf(smiles);
    const auto set = pick(smiles, days, today);

    ext::shared_ptr<Surface> surface;
    double fitting = std::numeric_limits<double>::infinity();
    for (int run = 0; run < runs; ++run)
        keepLeastSeconds(fitting, [&] {
            surface = ext::make_shared<Surface>(set, spot, noRate, noRate, Surface::Linear, Surface::Call, gridPoints);
            surface->calibrationError();
        });

    int quotes = 0, inside = 0;
    for (std::size_t e = 0; e < smiles.size(); ++e)
        for (std::size_t i = 0; i < smiles[e].strikes.size(); ++i) {
            const double strike = smiles[e].strikes[i] / smiles[e].forward;
            const auto type = strike < 1 ? Option::Put : Option::Call;
            const double price = smiles[e].forward * surface->optionPrice(days[e] / 365.0, strike, type);
            ++quotes;
            inside += price >= smiles[e].bids[i] && price <= smiles[e].asks[i];
        }
    std::printf("{\"fitMs\":%.1f,\"insideShare\":%.4f}\n", 1e3 * fitting, 1.0 * inside / quotes);
}
