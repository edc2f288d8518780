#include <algorithm>
#include <filesystem>
#include <map>

#include <fmt/core.h>

#include "harness/cli/options/catalog_options.hpp"
#include "harness/cli/reading.hpp"
#include "harness/generate/traffic.hpp"
#include "harness/support/output_file.hpp"
#include "northmark/codec/block.hpp"

namespace northmark::cli {
namespace {

struct CorpusFile {
    Buffer datagram;
    std::string requirement;  ///< The id of the one that it breaks, which ends its name.
};

/// Datagrams by the start of their files' names.
using CorpusFiles = std::map<std::string, std::vector<CorpusFile>>;

void declare_corpus_options(po::options_description& options) {
    auto add = options.add_options();
    add("category", values("N[,N...]"), "the categories to write (default 1,10,11,16)");
    add("seed", value("N"), "the same seed gives the same files (default 1)");
    declare_edition_options(options);
}

TrafficOptions corpus_options_from(const Arguments& arguments, const Catalog& catalog) {
    TrafficOptions options{.editions = pins_from(arguments, catalog),
                           .seed = arguments.count("seed").value_or(1)};
    for (const std::string& word : arguments.list("category")) {
        const auto category = parse_category(word);
        if (!category) {
            throw Error(fmt::format("--category takes numbers from 0 to 255, not '{}'", word));
        }
        options.categories.push_back(*category);
    }
    if (options.categories.empty()) {
        options.categories = {Category{1}, Category{10}, Category{11}, Category{16}};
    }
    return options;
}

void add_to_corpus(CorpusFiles& files, std::string_view kind, Category category, Bytes payload,
                   std::string requirement = "") {
    // The id of a user's requirement may hold any character.
    std::ranges::replace(requirement, '/', '_');
    files[fmt::format("{}-cat{:03}", kind, number_of(category))].push_back(
        {{payload.begin(), payload.end()}, std::move(requirement)});
}

/// Returns how many there are.
std::size_t add_valid_datagrams(CorpusFiles& files, const Catalog& catalog,
                                TrafficOptions options) {
    options.kind = TrafficKind::coverage;
    const auto traffic = generate_traffic(catalog, options);
    std::size_t count = 0;
    for (; const Packet* packet = traffic->next(); ++count) {
        add_to_corpus(files, "valid", Block{packet->payload}.category(), packet->payload);
    }
    for (const std::string& note : traffic->notes) {
        fmt::print(stderr, "{}\n", note);
    }
    return count;
}

/// Returns how many there are. A fault of the stream does not show in one datagram.
std::size_t add_malformed_datagrams(CorpusFiles& files, const Catalog& catalog,
                                    TrafficOptions options) {
    options.kind = TrafficKind::malformed;
    const auto traffic = generate_traffic(catalog, options);
    std::size_t count = 0;
    while (const Packet* packet = traffic->next()) {
        const auto label = std::ranges::find(traffic->labels, packet->number, &FaultLabel::packet);
        if (label != traffic->labels.end() && !label->rule.starts_with("stream.")) {
            add_to_corpus(files, label->rule, label->category, packet->payload, label->requirement);
            ++count;
        }
    }
    return count;
}

void make_empty_folder(const std::filesystem::path& folder) {
    std::error_code failure;
    std::filesystem::create_directories(folder, failure);
    const bool is_empty = !failure && std::filesystem::is_empty(folder, failure);
    if (failure) {
        throw Error(
            fmt::format("cannot make the folder {}: {}", folder.string(), failure.message()));
    }
    if (!is_empty) {
        throw Error(fmt::format("{} holds files already; name a new folder", folder.string()));
    }
}

ExitStatus export_corpus(const Arguments& arguments) {
    if (arguments.operands().size() != 1) {
        throw Error("name one folder, as in 'northmark corpus seeds'");
    }
    const Catalog catalog = catalog_from(arguments);
    const TrafficOptions options = corpus_options_from(arguments, catalog);
    CorpusFiles files;
    const std::size_t valid = add_valid_datagrams(files, catalog, options);
    const std::size_t malformed = add_malformed_datagrams(files, catalog, options);

    const std::filesystem::path folder = arguments.operands().front();
    make_empty_folder(folder);
    for (const auto& [stem, datagrams] : files) {
        for (std::size_t index = 0; index < datagrams.size(); ++index) {
            const auto& [datagram, requirement] = datagrams[index];
            OutputFile file(folder / fmt::format("{}-{:03}{}{}.ast", stem, index + 1,
                                                 requirement.empty() ? "" : "-", requirement));
            file.write(datagram);
            file.commit();
        }
    }
    fmt::print(stderr, "wrote {} valid and {} malformed datagrams\n", valid, malformed);
    return ExitStatus::passed;
}

const Registration corpus_registration({
    .name = "corpus",
    .summary = "Write valid and malformed datagrams, one a file, to fuzz your own decoder",
    .operands = "FOLDER",
    .examples = "  northmark corpus seeds\n"
                "  northmark corpus --category 21,62 --edition 21=2.4 seeds\n",
    .declare_options = declare_corpus_options,
    .run = export_corpus,
});

}  // namespace
}  // namespace northmark::cli
