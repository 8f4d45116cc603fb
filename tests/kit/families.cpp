#include "tests/kit/families.hpp"

#include <fmt/core.h>

namespace surely::families {

std::string many_components(long size) {
  return fmt::format(R"(
    main() {{ visit(1); }}
    visit(u32 n) {{
      bool c;
      c = true;
      while (c) {{ c = true {{1 : n % 7 + 2}} false; }}
      c = true {{1 : 50}} false;
      while (c) {{ }}
      if (n < {}) {{ n = 2 * n {{1 : 2}} 2 * n + 1; visit(n); }}
    }})",
                     size / 9 + 1);
}

std::string one_component(long size) {
  return fmt::format(R"(
    main() {{ spread(0); }}
    spread(u32 n) {{
      bool c;
      c = true {{n % 5 + 6 : 12}} false;
      if (c) {{ spread((3 * n + 1) % {0}); spread((7 * n + 2) % {0}); }}
    }})",
                     size / 3 + 1);
}

std::string grid(long size) {
  long side = 1;
  while (side * side < size) ++side;
  return fmt::format(R"(
    main() {{
      u16 x, y;
      u2 way;
      x = {0} / 2; y = {0} / 2;
      while (x > 0 && y > 0 && x <= {0} && y <= {0}) {{
        way = uniform(0, 3);
        if (way == 0) {{ x = x + 1; }} else if (way == 1) {{ x = x - 1; }} else if (way == 2) {{ y = y + 1; }} else {{ y = y - 1; }}
      }}
      while (x == 0) {{ }}
    }})",
                     side / 2);
}

std::string deep_recursion(long size) {
  return fmt::format(R"(
    main() {{ descend({0}); }}
    descend(u32 n) {{
      bool c;
      c = true {{1 : {0}}} false;
      while (c) {{ }}
      if (n > 0) {{ descend(n - 1); }}
    }})",
                     size / 2);
}

std::string wide_data(long size) {
  return fmt::format(R"(
    u32 x;
    main() {{ query draw(); }}
    draw() {{
      bool keep;
      u32 y;
      y = uniform(1, {});
      keep = true {{y % 9 + 1 : 10}} false;
      observe keep;
      x = y % 1000;
    }})",
                     size / 4);
}

}  // namespace surely::families
