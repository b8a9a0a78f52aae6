#include "reports.hpp"
#include "timing.hpp"

#include <ql/exercise.hpp>
#include <ql/instruments/dividendvanillaoption.hpp>
#include <ql/instruments/vanillaoption.hpp>
#include <ql/pricingengines/vanilla/fdblackscholesvanillaengine.hpp>
#include <ql/pricingengines/vanilla/qdfpamericanengine.hpp>
#include <ql/processes/blackscholesprocess.hpp>
#include <ql/quotes/simplequote.hpp>
#include <ql/termstructures/volatility/equityfx/blackconstantvol.hpp>
#include <ql/termstructures/yield/flatforward.hpp>
#include <ql/time/calendars/nullcalendar.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

#include <cstdio>
#include <fstream>
#include <limits>
#include <sstream>

using namespace QuantLib;

namespace {

const Date today(2, January, 2020);

constexpr Size dampingSteps = 2, referenceSteps = 400, referenceNodes = 1200;

struct Case {
    ext::shared_ptr<StrikedTypePayoff> payoff;
    Date expiry;
    ext::shared_ptr<GeneralizedBlackScholesProcess> process;
    std::vector<Date> exDates;
    std::vector<Real> dividends;
};

using Options = std::vector<ext::shared_ptr<Instrument>>;

Case caseOf(const std::string& line) {
    std::istringstream words(line);
    std::string type;
    double spot, strike, vol, rate, amount;
    int days;
    if (!(words >> type >> spot >> strike >> days >> vol >> rate) || (type != "put" && type != "call"))
        throw std::runtime_error("'" + line + "' does not start put|call spot strike days vol rate");
    const auto curve = [](double level) {
        return Handle<YieldTermStructure>(ext::make_shared<FlatForward>(today, level, Actual365Fixed()));
    };
    const Handle<BlackVolTermStructure> vols(
        ext::make_shared<BlackConstantVol>(today, NullCalendar(), vol, Actual365Fixed()));
    const Handle<Quote> quote(ext::make_shared<SimpleQuote>(spot));
    Case option{ext::make_shared<PlainVanillaPayoff>(type == "put" ? Option::Put : Option::Call, strike),
                today + days,
                ext::make_shared<BlackScholesMertonProcess>(quote, curve(0), curve(rate), vols),
                {},
                {}};
    while (words >> days >> amount) {
        option.exDates.push_back(today + days);
        option.dividends.push_back(amount);
    }
    return option;
}

Options onBoundary(const std::vector<Case>& cases, const ext::shared_ptr<QdFpIterationScheme>& scheme) {
    Options options;
    for (const Case& c : cases) {
        options.push_back(
            ext::make_shared<VanillaOption>(c.payoff, ext::make_shared<AmericanExercise>(today, c.expiry)));
        options.back()->setPricingEngine(ext::make_shared<QdFpAmericanEngine>(c.process, scheme));
    }
    return options;
}

Options onGrid(const std::vector<Case>& cases, Size steps, Size nodes, bool american = true) {
    Options options;
    for (const Case& c : cases) {
        const ext::shared_ptr<Exercise> early = ext::make_shared<AmericanExercise>(today, c.expiry),
                                        late = ext::make_shared<EuropeanExercise>(c.expiry);
        options.push_back(
            ext::make_shared<DividendVanillaOption>(c.payoff, american ? early : late, c.exDates, c.dividends));
        options.back()->setPricingEngine(
            ext::make_shared<FdBlackScholesVanillaEngine>(c.process, steps, nodes, dampingSteps));
    }
    return options;
}

void printPrices(const char* name, std::size_t count, const auto& price) {
    std::printf("\"%s\":[", name);
    for (std::size_t i = 0; i < count; ++i)
        std::printf("%s%.12g", i == 0 ? "" : ",", price(i));
    std::printf("]");
}

// Only the pricing is timed: the options and their engines are ready.
void printEngine(const char* name, const Options& options, int runs) {
    double least = std::numeric_limits<double>::infinity();
    for (int run = 0; run < runs; ++run)
        keepLeastSeconds(least, [&] {
            for (const auto& option : options)
                option->recalculate();
        });
    std::printf("{\"name\":\"%s\",\"microseconds\":%.2f,", name, 1e6 * least / options.size());
    printPrices("prices", options.size(), [&](std::size_t i) { return options[i]->NPV(); });
    std::printf("}");
}

void reportBoundaries(const std::vector<Case>& cases, int runs) {
    const Options reference = onBoundary(cases, QdFpAmericanEngine::highPrecisionScheme());
    printPrices("reference", cases.size(), [&](std::size_t i) { return reference[i]->NPV(); });
    std::printf(",\"engines\":[");
    printEngine("`QdFpAmericanEngine`, fast", onBoundary(cases, QdFpAmericanEngine::fastScheme()), runs);
    std::printf(",");
    printEngine("`QdFpAmericanEngine`, accurate", onBoundary(cases, QdFpAmericanEngine::accurateScheme()), runs);
}

void reportGrids(const std::vector<Case>& cases, int runs) {
    // The error of exercise at the steps alone is of the first order in time, which this extrapolation takes out.
    const Options coarse = onGrid(cases, referenceSteps, referenceNodes),
                  fine = onGrid(cases, 2 * referenceSteps, referenceNodes);
    printPrices("reference", cases.size(), [&](std::size_t i) { return 2 * fine[i]->NPV() - coarse[i]->NPV(); });
    std::printf(",");
    const Options european = onGrid(cases, referenceSteps, referenceNodes, /*american=*/false);
    printPrices("european", cases.size(), [&](std::size_t i) { return european[i]->NPV(); });
    std::printf(",\"engines\":[");
    printEngine("finite differences, 100 × 100", onGrid(cases, 100, 100), runs);
    std::printf(",");
    printEngine("finite differences, 400 × 400", onGrid(cases, 400, 400), runs);
}

} // namespace

void reportAmerican(const std::string& path, int runs) {
    Settings::instance().evaluationDate() = today;
    std::vector<Case> cases;
    std::ifstream file(path);
    for (std::string line; std::getline(file, line);)
        cases.push_back(caseOf(line));
    if (cases.empty())
        throw std::runtime_error(path + " cannot be read, or has no options");

    std::printf("{");
    if (std::ranges::all_of(cases, [](const Case& c) { return c.dividends.empty(); }))
        reportBoundaries(cases, runs);
    else
        reportGrids(cases, runs);
    std::printf("]}\n");
}
