// Returns the size of each text on the page, and its contrast by the formulas of WCAG 2.2.
(() => {
  const channels = (colour) => colour.match(/[\d.]+/g).map(Number);
  const linear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);
  const luminance = (colour) => {
    const [red, green, blue] = channels(colour).map((value) => linear(value / 255));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  };
  const background = (element) => {
    const colour = getComputedStyle(element).backgroundColor;
    return channels(colour)[3] === 0 ? background(element.parentElement) : colour;
  };
  const measure = (element, part) => {
    const { color, fontSize } = getComputedStyle(element, part);
    const [darker, lighter] = [color, background(element)].map(luminance).sort((a, b) => a - b);
    const text = part ? element.placeholder : element.textContent;
    return { text, contrast: (lighter + 0.05) / (darker + 0.05), size: Number.parseFloat(fontSize) };
  };

  const hasText = (element) =>
    element.matches("input, textarea, select") ||
    [...element.childNodes].some((node) => node instanceof Text && node.data.trim() !== "");
  const shown = [...document.querySelectorAll("body *")].filter((element) => element.checkVisibility());
  return [
    ...shown.filter(hasText).map((element) => measure(element)),
    ...shown.filter((element) => element.placeholder).map((element) => measure(element, "::placeholder")),
  ];
})();
