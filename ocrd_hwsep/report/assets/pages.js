// A page's segments and finds, loaded when they are needed. A script is the one way for a local file to load data.
"use strict";

const Pages = (() => {
  const received = new Map();

  function load(page) {
    return new Promise((resolve) => {
      const script = element("script", { src: `pages/${page.key}.js?${page.stamp}` });
      script.onload = script.onerror = () => {
        const content = received.get(page.key);
        received.delete(page.key);
        script.remove();
        if (!content) notify(`pages/${page.key}.js is missing from the report's folder.`);
        resolve(content);
      };
      document.head.append(script);
    });
  }

  return { load, receive: (key, content) => received.set(key, content) };
})();
