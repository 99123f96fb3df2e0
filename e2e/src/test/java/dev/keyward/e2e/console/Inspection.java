package dev.keyward.e2e.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Checks what is on screen for accessibility and layout: wide and light, then narrow and dark. With
 * {@code -Dconsole.screenshots=DIR} it checks all four pairings and saves a picture of each.
 */
final class Inspection {
  private static final String SCREENSHOTS = System.getProperty("console.screenshots");
  private static final int HEIGHT = 800;

  private record View(int width, String theme) {}

  private static final List<View> VIEWS =
      List.of(
          new View(Browser.NARROW, "dark"),
          new View(Browser.WIDE, "light"),
          new View(Browser.NARROW, "light"),
          new View(Browser.WIDE, "dark"));

  private static final String VIOLATIONS =
      """
      return axe.run({resultTypes: ['violations'], preload: false}).then(result =>
        result.violations
          .filter(rule => rule.impact === 'serious' || rule.impact === 'critical')
          .flatMap(rule => rule.nodes.map(node => `${rule.id}: ${node.html} ${node.failureSummary}`)));
      """;

  private static final String OVERFLOWS =
      """
      return [...document.querySelectorAll('html, dialog, .card, .facts dd, td, .entry, h1')]
        .filter(element => element.scrollWidth > element.clientWidth + 1)
        .map(element => `too wide: ${element.outerHTML.slice(0, 120)}`);
      """;

  private Inspection() {}

  static void inspect(Browser browser, String screen) {
    if (browser.run("return window.axe?.version") == null) {
      browser.run(axeSource());
    }
    List<String> faults = new ArrayList<>();
    for (View view : SCREENSHOTS == null ? VIEWS.subList(0, 2) : VIEWS) {
      browser.resize(view.width(), HEIGHT);
      browser.prefer(view.theme());
      for (String check : List.of(VIOLATIONS, OVERFLOWS)) {
        Browser.strings(browser.run(check)).forEach(fault -> faults.add(view + " " + fault));
      }
      if (SCREENSHOTS != null) {
        save(browser, screen, view);
      }
    }
    assertThat(faults).as(screen).isEmpty();
  }

  private static void save(Browser browser, String screen, View view) {
    Object pageHeight =
        browser.run(
            "return document.querySelector('dialog') ? 0 : document.documentElement.scrollHeight");
    browser.resize(view.width(), Math.max(HEIGHT, ((Number) pageHeight).intValue()));
    try {
      String name = "%s-%d-%s.png".formatted(screen, view.width(), view.theme());
      Files.write(
          Files.createDirectories(Path.of(SCREENSHOTS)).resolve(name), browser.screenshot());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static String axeSource() {
    try (InputStream source = Inspection.class.getResourceAsStream("/axe.min.js")) {
      return new String(source.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
