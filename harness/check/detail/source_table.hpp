#pragma once

#include <array>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "harness/check/detail/batch.hpp"
#include "harness/records/editions/detector.hpp"
#include "reports/model/check_result.hpp"

namespace northmark::check_detail {

/// What each source sent, under which edition, and how well that edition fits.
class SourceTable {
public:
    /// Further sources are counted as one for each edition.
    static constexpr std::size_t most_rows = 4096;
    static constexpr std::size_t most_hints = 20;

    explicit SourceTable(const Catalog& catalog) : catalog_(catalog) {}

    void add(const EmitterRun& run);
    /// A wrong edition might have caused it.
    void note_fault(Category category, const Fault& fault);

    /// Whether the errors in this input are reason to try the other editions on all of it.
    [[nodiscard]] bool doubts(const EditionChoice& choice) const;
    /// `choices` are those for the input that has just ended.
    void end_input(std::span<const EditionChoice> choices);

    /// Fills in the sources and their sums, and adds the hints to notes and listed findings.
    void fill_sources(CheckResult& result) const;
    void add_hints(CheckResult& result) const;

private:
    enum class Errors : std::uint8_t { none, in_values, in_structure };

    struct Row {
        const Edition* edition = nullptr;
        CheckedSource source;
        std::optional<EditionChoice> choice;  ///< In the first input that has the source.
        bool is_in_this_input = false;
    };
    using RowKey = std::pair<const Edition*, std::uint64_t>;
    struct RowHash {
        std::size_t operator()(const RowKey& key) const {
            return std::hash<const Edition*>{}(key.first) + key.second;
        }
    };
    struct Hint {
        Emitter sender;
        std::string note;
        std::string clause;  ///< For the message of the sender's first error.
    };

    Row& row_for(const Edition* edition, Emitter sender);
    void take_choice(Row& row, const EditionChoice& choice) const;
    void add_hint(const EditionChoice& choice, bool is_only_source);

    const Catalog& catalog_;
    std::vector<Row> rows_;
    std::unordered_map<RowKey, std::size_t, RowHash> places_;
    std::array<Errors, 256> errors_{};  ///< By category, in this input.
    std::unordered_map<const Field*, bool> differs_by_edition_;
    std::vector<Hint> hints_;
    std::vector<std::string> warnings_;
};

}  // namespace northmark::check_detail
