#include <array>
#include <set>

#include <fmt/core.h>

#include "harness/check/profile/profile_rule.hpp"
#include "harness/cli/options/catalog_options.hpp"
#include "harness/specs/definition_lint.hpp"
#include "harness/specs/edition_lookup.hpp"
#include "harness/specs/listings.hpp"
#include "harness/specs/load_catalog.hpp"
#include "harness/specs/notation_writer.hpp"
#include "northmark/codec/edition.hpp"
#include "northmark/codec/spelling.hpp"

namespace northmark::cli {
namespace {

using SpecsOperands = std::span<const std::string>;

void declare_specs_options(po::options_description& options) {
    declare_catalog_options(options);
    options.add_options()("expansion", value("EDITION"),
                          "lay out the RE item by this edition, not by the newest");
}

std::optional<Version> chosen_expansion(const Arguments& arguments) {
    const std::optional<std::string> text = arguments.text("expansion");
    if (text && !parse_version(*text)) {
        throw Error(fmt::format("--expansion takes an edition such as 1.4, not '{}'", *text));
    }
    return text ? parse_version(*text) : std::nullopt;
}

const Edition& queried_edition(const Arguments& arguments, const Catalog& catalog,
                               const EditionQuery& query) {
    if (query.versions.size() > 1) {
        throw Error("name one edition; 'northmark specs diff' compares two");
    }
    const auto version =
        query.versions.empty() ? std::nullopt : std::optional(query.versions.front());
    return look_up_edition(catalog, query.category, version, chosen_expansion(arguments));
}

EditionQuery whole_edition_query(SpecsOperands operands) {
    EditionQuery query = parse_edition_query(operands);
    if (!query.path.empty()) {
        throw Error(fmt::format("'{}' is no edition such as 1.3", query.path));
    }
    return query;
}

void refuse_specs_operands(SpecsOperands operands) {
    if (!operands.empty()) {
        throw Error(fmt::format("unexpected '{}'", operands.front()));
    }
}

ExitStatus list_specs(const Arguments& arguments, SpecsOperands operands) {
    refuse_specs_operands(operands);
    fmt::print("{}", catalog_listing(catalog_from(arguments)));
    return ExitStatus::passed;
}

ExitStatus show_specs(const Arguments& arguments, SpecsOperands operands) {
    const EditionQuery query = parse_edition_query(operands);
    const Catalog catalog = catalog_from(arguments);
    const Edition& edition = queried_edition(arguments, catalog, query);
    if (query.path.empty()) {
        const std::string rules = rules_notation(edition.definition());
        fmt::print("{}{}{}", uap_listing(edition), rules.empty() ? "" : "\n", rules);
        return ExitStatus::passed;
    }
    const Field* field = edition.find(query.path);
    if (field == nullptr) {
        throw Error(edition.unknown_path_message(query.path));
    }
    fmt::print("# {}\n{}", to_string(edition), field_notation(field->path, *field->structure));
    return ExitStatus::passed;
}

ExitStatus show_specs_uap(const Arguments& arguments, SpecsOperands operands) {
    const Catalog catalog = catalog_from(arguments);
    fmt::print("{}",
               uap_listing(queried_edition(arguments, catalog, whole_edition_query(operands))));
    return ExitStatus::passed;
}

ExitStatus export_specs(const Arguments& arguments, SpecsOperands operands) {
    const Catalog catalog = catalog_from(arguments);
    const EditionQuery query = whole_edition_query(operands);
    const Edition& edition = queried_edition(arguments, catalog, query);
    fmt::print("{}", edition_notation(edition.definition()));
    return ExitStatus::passed;
}

void print_edition_changes(const Edition& before, const Edition& after, std::string_view heading) {
    const auto changes = compare_definitions(before.definition(), after.definition());
    fmt::print("{}{}\n{}", heading, changes.empty() ? ": no differences" : "",
               change_listing(changes));
}

ExitStatus diff_specs(const Arguments& arguments, SpecsOperands operands) {
    const EditionQuery query = whole_edition_query(operands);
    const Catalog catalog = catalog_from(arguments);
    if (query.versions.size() == 2) {
        const std::optional<Version> expansion = chosen_expansion(arguments);
        const Edition& before =
            look_up_edition(catalog, query.category, query.versions[0], expansion);
        const Edition& after =
            look_up_edition(catalog, query.category, query.versions[1], expansion);
        print_edition_changes(before, after,
                              to_string(before) + " -> " + to_string(after.version()));
    } else if (query.versions.size() < 2 && arguments.has("specs")) {
        const Catalog built_in;
        const Edition& after = queried_edition(arguments, catalog, query);
        const Edition& before =
            look_up_edition(built_in, query.category, after.version(), chosen_expansion(arguments));
        print_edition_changes(before, after, to_string(before) + ", built in -> with --specs");
    } else {
        throw Error("name two editions, as in 'specs diff 21 2.4 2.6', or one and --specs");
    }
    return ExitStatus::passed;
}

/// Each once, although several editions share it.
std::set<std::string> flaw_messages(const Catalog& catalog) {
    std::set<std::string> messages;
    for (const Edition* edition : every_edition(catalog)) {
        for (const DefinitionFlaw& flaw : find_flaws(*edition)) {
            messages.insert(DefinitionError(flaw.where, flaw.cause).what());
        }
    }
    return messages;
}

ExitStatus check_specs(const Arguments& arguments, SpecsOperands operands) {
    std::vector<std::string> paths = arguments.texts("specs");
    paths.insert(paths.end(), operands.begin(), operands.end());
    std::set<std::string> messages;
    try {
        messages = flaw_messages(load_catalog(paths));
    } catch (const FaultyDefinitions& error) {
        messages.insert(error.what());
    }
    for (const std::string& message : messages) {
        fmt::print("{}\n", message);
    }
    if (messages.empty()) {
        fmt::print("no flaws in {}\n",
                   paths.empty() ? "the built-in definitions" : "these definitions");
    }
    return messages.empty() ? ExitStatus::passed : ExitStatus::failed;
}

ExitStatus list_all_rules(const Arguments& /*arguments*/, SpecsOperands operands) {
    refuse_specs_operands(operands);
    fmt::print("{}", rule_listing(all_rules()));
    return ExitStatus::passed;
}

ExitStatus list_requirements(const Arguments& arguments, SpecsOperands operands) {
    const Catalog catalog = catalog_from(arguments);
    fmt::print("{}", requirement_listing(
                         queried_edition(arguments, catalog, whole_edition_query(operands))));
    return ExitStatus::passed;
}

struct SpecsAction {
    std::string_view name;
    ExitStatus (*run)(const Arguments&, SpecsOperands);
};

constexpr auto specs_actions = std::to_array<SpecsAction>({
    {"list", list_specs},
    {"show", show_specs},
    {"uap", show_specs_uap},
    {"export", export_specs},
    {"diff", diff_specs},
    {"check", check_specs},
    {"rules", list_all_rules},
    {"requirements", list_requirements},
});

ExitStatus run_specs(const Arguments& arguments) {
    const SpecsOperands operands = arguments.operands();
    if (operands.empty()) {
        return list_specs(arguments, operands);
    }
    const std::string& first = operands.front();
    std::vector<std::string> names;
    for (const SpecsAction& action : specs_actions) {
        if (action.name == first) {
            return action.run(arguments, operands.subspan(1));
        }
        names.emplace_back(action.name);
    }
    if (first.find_first_of("0123456789") == std::string::npos) {
        throw Error(
            fmt::format("'{}' is no action and no category{}", first, did_you_mean(first, names)));
    }
    return show_specs(arguments, operands);
}

const Registration specs_registration({
    .name = "specs",
    .summary = "List, show, compare and check category definitions",
    .operands = "[list|show|uap|export|diff|check|rules|requirements] [CATEGORY [EDITION] [FIELD]]",
    .examples = "  northmark specs                        # categories, editions and overlays\n"
                "  northmark specs show 48                # the newest edition: UAP and rules\n"
                "  northmark specs uap 21 0.23\n"
                "  northmark specs show I010/020          # an item, or a field: I010/020/TYP\n"
                "  northmark specs export 10 > mine.def   # all of it, to start your own from\n"
                "  northmark specs diff 21 2.4 2.6\n"
                "  northmark specs diff 10 --specs cat010-lsb-sixteenth\n"
                "  northmark specs check mine.def         # exits 1 if it has flaws\n"
                "  northmark specs requirements 48        # each with its id and clause\n"
                "  northmark specs rules                  # all that 'check' can report\n",
    .declare_options = declare_specs_options,
    .run = run_specs,
});

}  // namespace
}  // namespace northmark::cli
