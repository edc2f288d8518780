#include <sstream>

#include "corpora/targets/fast_paths.hpp"
#include "corpora/targets/invariants.hpp"
#include "corpora/targets/targets.hpp"
#include "harness/specs/definition_lint.hpp"
#include "harness/specs/notation_writer.hpp"
#include "northmark/codec/notation.hpp"
#include "northmark/codec/random_record.hpp"

namespace northmark::fuzzing {
namespace {

/// In both notations it follows a keyword on one of the first lines.
std::optional<Category> category_named_in(const std::string& text) {
    std::istringstream words(text);
    std::string before;
    for (std::string word; words >> word; before = word) {
        if (before == "category" || before == "asterix" || before == "ref") {
            return parse_category(word);
        }
    }
    return std::nullopt;
}

void require_valid_use(const Catalog& catalog, const Edition& edition, const Block& block) {
    require_valid_reading(edition, block);
    require_valid_layouts(edition, block);
    require_round_trip(catalog, edition, block);
    require_faithful_templates(edition, block);
    require_faithful_columns(edition, block);
}

/// Tries the builder's record as it is, and with an octet damaged.
void use_record(const Catalog& catalog, const RecordBuilder& builder, std::mt19937_64& random) {
    Buffer block;
    if (builder.append_block_to(block)) {
        return;
    }
    require_valid_use(catalog, builder.edition(), Block{block});
    block[block_header_size + random() % (block.size() - block_header_size)] ^=
        static_cast<std::byte>(random());
    require_valid_use(catalog, builder.edition(), Block{block});
}

void use_edition(const Catalog& catalog, const Edition& edition) {
    std::mt19937_64 random(1);
    RecordBuilder builder(edition);
    for (const auto values : {RandomOptions::Values::legal, RandomOptions::Values::any}) {
        random_record(builder, random, {.values = values, .density = 0.7, .most_repetitions = 2});
        use_record(catalog, builder, random);
    }
    builder.move_to_rfs(edition.items()[random() % edition.items().size()]);
    use_record(catalog, builder, random);
}

/// An export may be refused, as when a line grows too long, but must not mean something else.
void require_export_reads_back(const Edition& edition) {
    const std::string exported = edition_notation(edition.definition());
    const auto again =
        unless_refused<DefinitionError>([&] { return parse_definition(exported, "exported.def"); });
    require(!again || edition_notation(*again) == exported, "an export reads back as it was");
}

}  // namespace

void fuzz_definitions(Bytes input) {
    const std::string text(as_text(input));
    const auto catalog = unless_refused<DefinitionError>([&] {
        Catalog extended;
        extended.add(text, "fuzzed.def");
        return extended;
    });
    const auto category = category_named_in(text);
    if (const Edition* edition = catalog && category ? catalog->newest(*category) : nullptr) {
        for (const DefinitionFlaw& flaw : find_flaws(*edition)) {
            require(!flaw.cause.empty(), "a flaw gives its cause");
        }
        use_edition(*catalog, *edition);
        require_export_reads_back(*edition);
    }
}

}  // namespace northmark::fuzzing
