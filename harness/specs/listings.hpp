#pragma once

#include <span>
#include <string>

#include "harness/specs/definition_diff.hpp"
#include "northmark/codec/catalog.hpp"
#include "northmark/codec/rule.hpp"

// The tables that `northmark specs` prints.
namespace northmark {

/// Each category with its editions and expansions, then the shipped overlays.
[[nodiscard]] std::string catalog_listing(const Catalog& catalog);

/// The edition's name, then each UAP with the size and title of its items.
[[nodiscard]] std::string uap_listing(const Edition& edition);

[[nodiscard]] std::string change_listing(std::span<const DefinitionChange> changes);
[[nodiscard]] std::string requirement_listing(const Edition& edition);
[[nodiscard]] std::string rule_listing(std::span<const RuleInfo> rules);

}  // namespace northmark
