#pragma once

#include <optional>
#include <span>
#include <vector>

#include "harness/records/editions/edition_scores.hpp"
#include "harness/records/editions/pin.hpp"
#include "northmark/codec/block.hpp"

namespace northmark {

class Edition;

class ValidLayouts;

/// Which edition one source's blocks of one category are read by, and why.
struct EditionChoice {
    Category category{};
    std::optional<Source> source;  ///< Of each block's first record; absent when it names none.
    const Edition* edition = nullptr;
    bool is_pinned = false;
    std::vector<Version> also_fitting;  ///< Newest first.
    /// Editions that would give fewer errors, newest first: worth telling when this one fails.
    std::vector<Version> fitting_better;
    /// Editions that would give other values, and that the data does not rule out.
    std::vector<Version> rivals;
    bool does_none_fit = false;  ///< Of a choice that is not pinned, among several editions.
    bool has_expansion = false;  ///< An RE field with a known layout was seen.
    std::vector<Version> expansions_fitting_better;

    /// The value of --edition that pins this choice, for the whole category or for this source.
    [[nodiscard]] std::string pin(bool for_this_source) const;
};

/// Finds the edition of one source, and that of its expansion field, from the blocks it is shown.
class Detector {
public:
    /// `catalog` knows the category. What `pin` leaves open is detected.
    Detector(const Catalog& catalog, const EditionPin& pin);

    /// `layouts`, if any, are those of `edition()`, in the scope of values. They save time, and
    /// change no result.
    [[gnu::noinline]] void observe(const Block& block, ValidLayouts* layouts = nullptr);
    [[nodiscard]] std::uint64_t blocks_observed() const { return observed_; }
    /// The best so far.
    [[nodiscard]] const Edition& edition() const { return *edition_; }
    [[nodiscard]] EditionChoice choice() const;

    /// Each of the first blocks is tried under every edition.
    static constexpr std::uint64_t first_blocks = 500;

private:
    struct Trial {
        Fit items = Fit::clean;
        std::optional<Fit> expansion;  ///< Absent when no record has an RE field.
    };

    /// Fills in `reading`, if that is not null.
    Trial try_block(const Edition& edition, const Block& block, ValidLayouts* layouts,
                    BlockReading* reading = nullptr);
    void read_under_all(const Block& block);
    [[nodiscard]] std::uint64_t weight_of(const Trial& trial);
    void enter(const Block& block, const Trial& leading, std::uint64_t weight);
    void follow_leaders();

    const Catalog* catalog_;
    EditionPin pin_;
    EditionScores versions_;
    EditionScores expansions_;
    std::vector<const Edition*> version_candidates_;
    /// For each of them, the items that some other candidate lays out in another way.
    std::vector<std::uint64_t> varying_items_;
    const Edition* edition_ = nullptr;
    std::uint64_t observed_ = 0;
    std::uint64_t broken_seen_ = 0;
    std::uint64_t odd_seen_ = 0;
    bool has_expansion_ = false;
    std::vector<Fault> faults_;
    std::vector<BlockReading> readings_;
};

/// A sentence for each source whose edition is in doubt, with the flags to choose.
[[nodiscard]] std::vector<std::string> edition_warnings(std::span<const EditionChoice> choices);

/// Whether the editions of the category lay the item that holds `field` out in different ways.
[[nodiscard]] bool differs_by_edition(const Catalog& catalog, Category category,
                                      const Field& field);

}  // namespace northmark
