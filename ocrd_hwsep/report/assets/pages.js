// A page's segments and finds, loaded when they are needed. A script is the one way for a local file to load data.
"use strict";

const Pages = (() => {
  const received = new Map();
  const loaded = new Map(); // for a page, the promise of its content

  // Corrections attach to the "leaves": lines, regions without lines, words and marks.
  function linked(content) {
    const { regions, lines, words, marks } = content;
    for (const region of regions) Object.assign(region, { noun: "region", leaves: [] });
    for (const line of lines) regions[line.parent].leaves.push(Object.assign(line, { noun: "line", leaves: [line], words: [] }));
    for (const region of regions) if (!region.leaves.length) region.leaves.push(region);
    for (const word of words) lines[word.parent].words.push(Object.assign(word, { noun: "word", word: true, leaves: [word], line: lines[word.parent] }));
    for (const mark of marks) Object.assign(mark, { noun: "mark", leaves: [mark] });
    const leaves = regions.flatMap((region) => region.leaves);
    return { ...content, leaves, correctable: [...leaves, ...marks, ...words] };
  }

  function fetchContent(page) {
    return new Promise((resolve) => {
      const script = element("script", { src: `pages/${page.key}.js?${page.stamp}` });
      script.onload = script.onerror = () => {
        const content = received.get(page.key);
        received.delete(page.key);
        script.remove();
        if (!content) loaded.delete(page);
        if (!content) notify(`pages/${page.key}.js could not be loaded.`);
        resolve(content && linked(content));
      };
      document.head.append(script);
    });
  }

  function load(page) {
    if (!loaded.has(page)) loaded.set(page, fetchContent(page));
    return loaded.get(page);
  }

  return { load, receive: (key, content) => received.set(key, content) };
})();
