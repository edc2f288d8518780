#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "northmark/codec/identifiers.hpp"

namespace northmark {

class Edition;

/// Every edition that is known: the built-in ones, and those that are added.
///
/// An edition is parsed and compiled on first use. Const methods are thread-safe. The pointers that
/// they return stay valid for the life of the catalog, also when it is moved or added to.
class Catalog {
public:
    Catalog();
    Catalog(Catalog&&) noexcept;
    Catalog& operator=(Catalog&&) noexcept;
    ~Catalog();

    /// In ascending order. These three parse nothing.
    [[nodiscard]] std::vector<Category> categories() const;
    [[nodiscard]] std::vector<Version> versions(Category category) const;
    [[nodiscard]] std::vector<Version> expansions(Category category) const;

    /// Null when unknown. The RE item is laid out by `expansion`, by default the newest one.
    [[nodiscard]] const Edition* find(Category category, Version version,
                                      std::optional<Version> expansion = {}) const;
    [[nodiscard]] const Edition* newest(Category category) const;

    /// Adds an edition, an expansion or an overlay, in Northmark's notation or as upstream `.ast`
    /// text. An edition replaces one of the same number. All that the text
    /// affects is compiled at once: a fault throws `DefinitionError` and changes nothing.
    void add(std::string text, std::string file);

private:
    struct Categories;
    std::unique_ptr<Categories> categories_;
};

/// An overlay that comes with Northmark, and applies only when its text is added to a catalog.
struct ShippedOverlay {
    std::string_view name;
    std::string_view text;
};

[[nodiscard]] std::vector<ShippedOverlay> shipped_overlays();

}  // namespace northmark
