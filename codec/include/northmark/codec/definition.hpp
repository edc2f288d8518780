#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "northmark/codec/identifiers.hpp"
#include "northmark/codec/role.hpp"
#include "northmark/codec/rule_expression.hpp"

// A category as its definition states it, whichever notation it was read from. `Edition` compiles
// it into the tables that the decoder runs on.
namespace northmark {

struct DefinitionText {
    std::string file;
    std::string text;
};

/// A place in a definition's text. Line and column count from 1.
struct Location {
    std::shared_ptr<const DefinitionText> source;
    std::uint32_t line = 0;
    std::uint32_t column = 0;
};

/// A faulty definition. `what()` gives "file:line:column: cause", the line, and a caret.
class DefinitionError : public std::runtime_error {
public:
    DefinitionError(const Location& where, const std::string& cause);
};

/// An exact number, in lowest terms and with a positive denominator.
struct Rational {
    std::int64_t numerator = 0;
    std::int64_t denominator = 1;

    [[nodiscard]] double to_double() const {
        return static_cast<double>(numerator) / static_cast<double>(denominator);
    }
    friend bool operator==(const Rational&, const Rational&) = default;
};

/// A bound on the physical value.
struct Limit {
    Rational value;
    bool inclusive = true;

    friend bool operator==(const Limit&, const Limit&) = default;
};

/// One code, or an open range of codes that are all allowed.
struct Code {
    std::uint64_t first = 0;
    std::uint64_t last = 0;
    std::string label;
    MessageKind kind = MessageKind::other;

    friend bool operator==(const Code&, const Code&) = default;
};

enum class Shape : std::uint8_t {
    element,          ///< `bits` wide, and read as `content`.
    spare,            ///< `bits` spare bits; in a compound, one spare subfield slot.
    fx,               ///< The FX bit that ends a part of an extended item.
    group,            ///< `parts` side by side: elements, spares, groups and choices.
    extended,         ///< As a group, cut into parts by `fx`. The last part may lack its FX.
    repetitive,       ///< A REP octet, then that many of `parts[0]`, an element or a group.
    repetitive_fx,    ///< `parts[0]`, each followed by an FX bit.
    compound,         ///< An indicator, then the subfields of `parts` that it selects.
    explicit_length,  ///< A length octet, then `parts[0]` if there is a layout, else any octets.
    choice,           ///< The one of `parts`, all equally wide, that `selectors` pick.
};

enum class Content : std::uint8_t { raw, code, integer, quantity, octal, icao, ascii, bds };

enum class ExplicitUse : std::uint8_t { other, special_purpose, reserved_expansion };

/// An item, or any part of one.
struct Structure {
    /// "010", "SAC". Empty for spares, FX bits, the alternatives of a choice, and the single part
    /// of a repetitive or explicit item.
    std::string name;
    std::string title;
    Shape shape = Shape::element;
    std::uint32_t bits = 0;
    std::vector<Structure> parts;

    Content content = Content::raw;
    bool is_signed = false;
    Rational scale{1, 1};
    std::string unit;
    std::optional<Limit> minimum;
    std::optional<Limit> maximum;
    std::vector<Code> codes;
    std::optional<std::uint64_t> fixed;  ///< The only raw value allowed.
    std::vector<std::uint64_t>
        markers;  ///< Raw values that mean something else, and have no limits.
    /// The limits hold only while this field beside it has that raw value.
    std::optional<std::pair<std::string, std::uint64_t>> valid_if;
    /// For JSON lines of earlier releases: the LSB that they had, and whether they read the sign
    /// the other way.
    std::optional<Rational> former_scale;
    bool had_other_sign = false;
    /// The register that a 56-bit BDS element always holds, as 0x30 for 3,0.
    std::optional<std::uint8_t> bds_register;
    Role role = Role::none;

    /// Compound: 0 for an indicator that FX extends, else its fixed size, with 8 slots an octet.
    std::uint8_t indicator_octets = 0;
    ExplicitUse use = ExplicitUse::other;
    bool may_be_empty = false;           ///< Repetitive: the standard gives a REP of 0 a meaning.
    std::vector<std::string> selectors;  ///< Choice: paths such as "380/IAS/IM".
    /// Alternative of a choice: one raw value for each selector. Empty for the default.
    std::vector<std::uint64_t> when;

    Location where;
};

/// User Application Profile: the item at each FRN.
struct Uap {
    static constexpr const char* spare = "-";
    static constexpr const char* rfs = "RFS";

    std::string name;                        ///< Empty when the category has only one.
    std::vector<std::string> items;          ///< Item names, `spare` or `rfs`, from FRN 1 on.
    std::vector<std::uint64_t> selected_by;  ///< Raw values of `Definition::uap_selector`.
    Location where;
};

/// Holds when `path` is present and, if `values` are given, has one of these raw values in any
/// repetition. With an `expression`, it holds when that does in any repetition.
struct Condition {
    std::string path;
    std::vector<std::uint64_t> values;
    bool negated = false;
    std::optional<RuleExpression> expression;

    friend bool operator==(const Condition&, const Condition&) = default;
};

/// How firmly a document asks for something.
enum class Strength : std::uint8_t {
    shall,
    should,
    note,         ///< A plain statement, with neither verb.
    second_hand,  ///< Known only from another project's transcription.
};

/// What a document asks. The rules that name its id enforce it.
struct Requirement {
    static constexpr std::size_t most_in_an_edition = 64;

    std::string id;        ///< Permanent: "048-track-number".
    std::string document;  ///< "CAT048 ed. 1.31"
    std::string clause;
    Strength strength = Strength::shall;
    std::string text;  ///< One sentence.

    friend bool operator==(const Requirement&, const Requirement&) = default;
};

/// One encoding rule of a category. Most are about the presence of items.
struct PresenceRule {
    enum class Kind : std::uint8_t {
        required,      ///< presence.missing, for each of `items` that is absent.
        required_any,  ///< presence.missing, when all of `items` are absent.
        forbidden,     ///< presence.forbidden, for each of `items` that is present.
        together,      ///< presence.together, when all of `items` are absent; `when` names the
                       ///< item that may only go with one of them.
        nonzero,       ///< presence.needless, for each of `items` whose elements are all zero;
                       ///< when a path names a field, that field and those after it count.
        one_subfield,  ///< presence.forbidden, for each compound in `items` with several subfields.
        trimmed,       ///< presence.needless, for each extended item that ends in a part of zeros;
                       ///< when a path names a field, only from that field's part on.
        check,         ///< `expression` holds in every repetition,
        check_any,     ///< or in one.
        linked,        ///< Northmark's own rules in `rule_ids` enforce it, at `items` if any.
        // Across the records of a source or a track that the rule applies to:
        keep,      ///< Once `expression` has held, it always holds.
        steady,    ///< It always holds, or never.
        first,     ///< It holds in the first record at most.
        once,      ///< It does not hold twice in a row.
        per_turn,  ///< It holds in `count` records of each turn of the antenna.
    };

    Kind kind = Kind::required;
    std::vector<std::string> items;
    std::vector<Condition> when;  ///< The rule applies when all of these hold,
    std::string uap;              ///< under this UAP if one is named,
    bool first_in_block = false;  ///< and only to a block's first record if this is set.
    /// A warning at most: no official source confirms the rule, or the standard allows an
    /// exception that the record cannot show.
    bool advisory = false;
    std::string clause;  ///< Where it is laid down: "ed. 1.4, 5.3.2".
    Location where;

    std::string requirement;  ///< The id of the one that it enforces, if any.
    RuleExpression expression;
    std::vector<std::string> rule_ids;  ///< A check has one at most, under which it is reported.
    /// Real senders break it throughout, so a report lists it once for each source.
    bool is_widely_broken = false;
    /// It is counted, but is a finding only where a profile gives its requirement a severity.
    bool is_on_request = false;
    bool is_per_track = false;
    std::uint32_t count = 0;
    bool allows_fewer = false;  ///< Than `count`.

    [[nodiscard]] bool has_expression() const {
        return kind >= Kind::check && kind != Kind::linked;
    }
    [[nodiscard]] bool is_across_records() const { return kind >= Kind::keep; }
};

enum class RecordsPerBlock : std::uint8_t { any, one, one_advisory };

struct Definition {
    Category category{};
    Version version;
    std::string title;
    /// The edition of the expansion field that is laid out in the RE item, if any.
    std::optional<Version> expansion;
    std::vector<Structure> items;
    std::vector<Uap> uaps;
    std::string uap_selector;  ///< With several UAPs: the field that picks one, "020/TYP".
    std::vector<PresenceRule> presence;
    RecordsPerBlock records_per_block = RecordsPerBlock::any;
    bool inherits_source = false;  ///< A record without SAC/SIC has those of the one before it.
    Location where;
    std::vector<Requirement> requirements;
};

}  // namespace northmark
