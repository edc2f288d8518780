#include <gtest/gtest.h>

#include "northmark/codec/catalog.hpp"
#include "northmark/codec/edition.hpp"

namespace northmark {
namespace {

TEST(BuiltIn, EveryEditionCompilesAndIsTheOneItsFileNameSays) {
    const Catalog catalog;
    for (const Category category : catalog.categories()) {
        for (const Version version : catalog.versions(category)) {
            const Edition* edition = catalog.find(category, version);
            ASSERT_NE(edition, nullptr);
            EXPECT_EQ(edition->category(), category);
            EXPECT_EQ(edition->version(), version);
        }
    }
}

}  // namespace
}  // namespace northmark
