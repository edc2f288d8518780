#include <gmock/gmock.h>

#include "harness/geodesy/frame.hpp"
#include "harness/geodesy/origins.hpp"
#include "harness/geodesy/zones.hpp"
#include "harness/support/error.hpp"

namespace northmark {

namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

TEST(LocalFrame, PlacesOneBarcelonaOriginFromTheOther) {
    const LocalFrame frame({41.297063, 2.078447});
    const EastNorth local = frame.local_of({41.295618, 2.095114});
    EXPECT_NEAR(local.east, 1395.997, 0.05);
    EXPECT_NEAR(local.north, -160.347, 0.05);
}

TEST(LocalFrame, ReturnsToAFarPoint) {
    const LocalFrame frame({55, 3});
    const EastNorth back = frame.local_of(frame.point_at(EastNorth{200'000, -150'000}));
    EXPECT_NEAR(back.east, 200'000, 0.5);
    EXPECT_NEAR(back.north, -150'000, 0.5);
}

TEST(LocalFrame, TakesTheHeightOutOfASlantRange) {
    const LocalFrame frame({55, 3});
    const EastNorth local = frame.local_of(frame.point_at(PolarPosition{20'000, 90}, 10'000));
    // sqrt(20² - 10²) km on a flat Earth, and less by the share h / 2R on a round one.
    EXPECT_NEAR(local.east, 17'320.5 - 13.6, 1);
    EXPECT_NEAR(local.north, 0, 0.1);
}

TEST(Origins, AreReadWithOrWithoutAHeight) {
    Origins origins;
    add_origin(origins, "0/7=41.5,-2.25,30");
    EXPECT_EQ(origins.at({0, 7}), (GeoPoint{41.5, -2.25, 30}));
    for (const char* wrong : {"41,2", "0/7=91,2", "0/7=41", "0/256=41,2", "0/7=nan,2"}) {
        EXPECT_THROW(add_origin(origins, wrong), Error) << wrong;
    }
}

TEST(Zones, HaveHolesAndSeveralParts) {
    const auto zones = parse_zones(R"({"type": "FeatureCollection", "features": [
      {"type": "Feature", "properties": {"name": "a"}, "geometry": {"type": "Polygon",
       "coordinates": [[[0,0],[4,0],[4,2],[0,2],[0,0]], [[1,0.5],[2,0.5],[2,1],[1,1],[1,0.5]]]}},
      {"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [1,1]}},
      {"type": "Feature", "properties": {"name": "a"}, "geometry": {"type": "MultiPolygon",
       "coordinates": [[[[10,10],[11,10],[11,11],[10,10]]]]}}]})",
                                   "z.geojson");
    ASSERT_EQ(zones.size(), 1U);
    EXPECT_TRUE(zones[0].contains(1, 3));
    EXPECT_FALSE(zones[0].contains(3, 1));
    EXPECT_FALSE(zones[0].contains(0.7, 1.5));
    EXPECT_TRUE(zones[0].contains(10.1, 10.9));
    EXPECT_FALSE(zones[0].contains(10.9, 10.1));
}

TEST(Zones, RefuseWhatIsNoAreaOnEarth) {
    const auto feature = [](const std::string& properties, const std::string& ring) {
        return R"({"type": "Feature", "properties": )" + properties +
               R"(, "geometry": {"type": "Polygon", "coordinates": [)" + ring + "]}}";
    };
    for (const std::string& text :
         {std::string("{"), std::string("[]"), feature("{}", "[[0,0],[1,0],[1,1],[0,0]]"),
          feature(R"({"name": "a"})", "[[0,0],[1,0]]"),
          feature(R"({"name": "a"})", "[[430000,4570000],[1,0],[1,1],[430000,4570000]]")}) {
        EXPECT_THAT([&] { static_cast<void>(parse_zones(text, "z.geojson")); },
                    ThrowsMessage<Error>(HasSubstr("z.geojson")))
            << text;
    }
}

}  // namespace

}  // namespace northmark
