#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "northmark/codec/definition.hpp"
#include "northmark/codec/detail/tables.hpp"
#include "northmark/codec/field.hpp"

namespace northmark {

/// One edition of a category, compiled into flat tables. Immutable, and so safe to share between
/// threads. Fields, records and faults point into it.
class Edition {
public:
    /// Throws `DefinitionError` for a definition that cannot be decoded by.
    explicit Edition(Definition definition);
    Edition(const Edition&) = delete;
    Edition& operator=(const Edition&) = delete;

    [[nodiscard]] const Definition& definition() const { return definition_; }
    [[nodiscard]] Category category() const { return definition_.category; }
    [[nodiscard]] Version version() const { return definition_.version; }

    /// In the order of the definition.
    [[nodiscard]] std::span<const Field> items() const {
        return fields().first(definition_.items.size());
    }
    /// Every item and every part, each at its `Field::index`.
    [[nodiscard]] std::span<const Field> fields() const { return fields_; }

    /// The field at "I010/042/X" or "042/X", or null. Look it up once, then use it on each record.
    [[nodiscard]] const Field* find(std::string_view path) const;
    /// As `find`, but throws `std::invalid_argument` with `unknown_path_message`.
    [[nodiscard]] const Field& field(std::string_view path) const;
    /// "CAT010 1.1 has no field '042/Z'; did you mean...?"
    [[nodiscard]] std::string unknown_path_message(std::string_view path) const;

    /// In the order of the definition.
    [[nodiscard]] std::span<const Field* const> fields_with(Role role) const {
        return by_role_[static_cast<std::size_t>(role)];
    }

    /// The field that picks the UAP, or null where there is only one.
    [[nodiscard]] const Field* uap_selector() const { return uap_selector_; }
    /// Random Field Sequencing, shown as a repetition of compounds that each hold one item.
    [[nodiscard]] const Field& rfs() const { return fields_[definition_.items.size()]; }

    [[nodiscard]] std::span<const detail::UapTable> uap_tables() const { return uaps_; }
    /// The UAP that a raw value of the selector picks, or null.
    [[nodiscard]] const detail::UapTable* uap_table_for(std::uint64_t selector) const;
    [[nodiscard]] const detail::PresenceTables& presence_tables() const { return presence_; }

    /// Its own, and then those of Part 1.
    [[nodiscard]] std::span<const Requirement* const> requirements() const {
        return presence_.requirements;
    }
    /// The rules of its definition that look at several records. There are 16 at most.
    [[nodiscard]] std::span<const detail::CompiledPresence> stream_rules() const {
        return presence_.across_records;
    }

private:
    void resolve_selectors();
    void index_roles(const Field& field);
    void compile_uaps();

    Definition definition_;
    std::vector<Field> fields_;
    std::array<std::vector<const Field*>, role_count> by_role_;
    std::vector<detail::UapTable> uaps_;
    const Field* uap_selector_ = nullptr;
    detail::PresenceTables presence_;
};

/// "CAT010 1.1"
[[nodiscard]] std::string to_string(const Edition& edition);

}  // namespace northmark
