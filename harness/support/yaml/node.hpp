#pragma once

#include <cstdint>
#include <initializer_list>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "harness/support/error.hpp"
#include "harness/support/time.hpp"

namespace northmark {

/// An error that shows its file, line and caret already.
class YamlError : public Error {
public:
    using Error::Error;
};

struct YamlFile {
    std::string name;
    std::string text;
};

/// A place in a document, which it keeps alive: an error can point there long after the loading.
struct YamlPlace {
    std::shared_ptr<const YamlFile> file;
    std::uint32_t line = 0;    ///< From 1.
    std::uint32_t column = 0;  ///< From 1, in octets.

    /// Throws `YamlError` with "file:line:column: cause", the line and a caret.
    [[noreturn]] void fail(std::string_view cause) const;
};

[[nodiscard]] std::string to_string(const YamlPlace& place);  ///< "site.yaml:12"

enum class YamlKind : std::uint8_t { null, scalar, list, map };

struct YamlEntry;
class YamlFields;

/// A node of a document. A scalar is kept as it was written, so 1.10 and 010 lose nothing. Each
/// getter throws `YamlError` when the node is not what it asks for.
struct YamlNode {
    YamlKind kind = YamlKind::null;
    YamlPlace place;
    std::string scalar;
    bool quoted = false;  ///< Written as text, even if it looks like a number.
    std::vector<YamlNode> list;
    std::vector<YamlEntry> map;  ///< In the order of the file. No key repeats.

    [[nodiscard]] bool is_scalar() const { return kind == YamlKind::scalar; }
    [[nodiscard]] bool is_list() const { return kind == YamlKind::list; }
    [[nodiscard]] bool is_map() const { return kind == YamlKind::map; }

    [[noreturn]] void fail(std::string_view cause) const { place.fail(cause); }
    /// "expected `what`, found ..."
    [[noreturn]] void fail_expecting(std::string_view what) const;

    [[nodiscard]] const std::string& text() const;
    /// true, false, yes, no, on or off, in any case.
    [[nodiscard]] bool boolean() const;
    /// Decimal, whatever zeros it opens with, or hexadecimal after 0x, or octal after 0o.
    [[nodiscard]] std::int64_t integer(
        std::int64_t least = 0, std::int64_t most = std::numeric_limits<std::int64_t>::max()) const;
    /// Finite.
    [[nodiscard]] double number() const;
    /// "0.05" or "5%", from 0 to 1.
    [[nodiscard]] double fraction() const;
    [[nodiscard]] Duration duration() const;
    /// The index of its text among `words`.
    [[nodiscard]] std::size_t one_of(std::initializer_list<std::string_view> words) const;

    [[nodiscard]] std::span<const YamlNode> items() const;
    /// The items of a list, which may not be empty, or else the node itself.
    [[nodiscard]] std::span<const YamlNode> one_or_more() const;
    /// Of a map whose keys are the user's own names.
    [[nodiscard]] std::span<const YamlEntry> entries() const;
    /// Of a map with a fixed set of keys. Any other key is an error.
    [[nodiscard]] YamlFields fields(std::initializer_list<std::string_view> keys) const;
    [[nodiscard]] YamlFields fields(std::span<const std::string_view> keys) const;

    /// `parse(text())`. An `Error` that it throws is given this node's place.
    template <typename Parse>
    auto parsed(const Parse& parse) const {
        const std::string& written = text();
        try {
            return parse(written);
        } catch (const YamlError&) {
            throw;
        } catch (const Error& error) {
            fail(error.what());
        }
    }

    /// The value of `parse(text())`, an optional. Where that is empty, `what` was expected.
    template <typename Parse>
    auto parsed(const Parse& parse, std::string_view what) const {
        const auto value = is_scalar() ? parse(scalar) : std::nullopt;
        if (!value) {
            fail_expecting(what);
        }
        return *value;
    }
};

struct YamlEntry {
    YamlNode key;  ///< A scalar.
    YamlNode value;
};

/// A map that is known to hold valid keys only. It borrows the node.
class YamlFields {
public:
    /// Null when the key is absent.
    [[nodiscard]] const YamlNode* find(std::string_view key) const;
    [[nodiscard]] const YamlNode& required(std::string_view key) const;

private:
    friend YamlNode;
    explicit YamlFields(const YamlNode& node) : node_(&node) {}

    const YamlNode* node_;
};

}  // namespace northmark
