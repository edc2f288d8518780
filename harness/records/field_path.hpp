#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "northmark/codec/edition.hpp"

namespace northmark {

class Catalog;

/// Whether `path` is `outer`, or names something within it.
[[nodiscard]] inline bool lies_under(std::string_view path, std::string_view outer) {
    return path.starts_with(outer) && (path.size() == outer.size() || path[outer.size()] == '/');
}

/// "I010/161" of "I010/161/TRK".
[[nodiscard]] inline std::string_view item_of(std::string_view path) {
    return path.substr(0, path.find('/', path.find('/') + 1));
}

/// A field path with its category, "I010/161/TRK", that finds its field in any edition.
/// It remembers what it found, so each thread needs its own copy.
class FieldPath {
public:
    /// Throws `Error`, with the nearest valid path, unless some edition in `catalog` has it.
    FieldPath(std::string_view path, const Catalog& catalog);

    [[nodiscard]] const std::string& text() const { return text_; }
    [[nodiscard]] Category category() const { return category_; }
    /// The field in the newest edition that has it.
    [[nodiscard]] const Field& newest() const { return *newest_; }
    /// Null in another category, and in an edition that lacks it.
    [[nodiscard]] const Field* in(const Edition& edition) const {
        return &edition == last_.first ? last_.second : look_up(edition);
    }

private:
    [[gnu::noinline]] const Field* look_up(const Edition& edition) const;

    std::string text_;
    Category category_{};
    const Field* newest_ = nullptr;
    mutable std::pair<const Edition*, const Field*> last_;
    mutable std::vector<std::pair<const Edition*, const Field*>> found_;
};

}  // namespace northmark
