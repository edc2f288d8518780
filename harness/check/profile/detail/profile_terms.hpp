#pragma once

#include <map>

#include "harness/check/profile/profile.hpp"
#include "harness/support/yaml/node.hpp"

namespace northmark::profile_detail {

[[nodiscard]] Category category_at(const YamlNode& node);
/// Empty when the key is absent.
[[nodiscard]] std::span<const YamlNode> listed_under(std::string_view key,
                                                     const YamlFields& fields);
void require_satisfiable(const YamlNode& node, const std::optional<Expression>& where,
                         Category category);

/// Reads what all sections are made of, within the limits of one profile, and holds it against
/// what the profile allows so far: a part that could never apply is most likely mistyped.
class ProfileTerms {
public:
    /// Both must outlive this.
    ProfileTerms(const Profile& profile, const Catalog& catalog)
        : profile_(profile), catalog_(catalog) {}

    [[nodiscard]] const Catalog& catalog() const { return catalog_; }

    [[nodiscard]] RulePattern rule_pattern_at(const YamlNode& node);
    [[nodiscard]] Source source_at(const YamlNode& node);
    [[nodiscard]] FieldPath path_at(const YamlNode& node);
    /// Under the key 'where'.
    [[nodiscard]] std::optional<Expression> condition_in(const YamlFields& fields);

    void require_allowed(const YamlNode& node, Category category) const;
    void require_allowed(const YamlNode& node, std::optional<Category> category,
                         Source source) const;

private:
    void count_name(const YamlNode& node);

    const Profile& profile_;
    const Catalog& catalog_;
    std::map<std::string, std::vector<std::string>> requirement_ids_;  ///< By their first part.
    std::size_t names_ = 0;
    std::size_t condition_octets_ = 0;
};

}  // namespace northmark::profile_detail
