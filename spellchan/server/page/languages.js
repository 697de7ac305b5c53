// What the page knows of each language.

const EXAMPLES = {
  en: "I got a leter form my bank last week. It was much longer then the last one, and I dont understand a word of it.\n\n" +
    "Unforchunately the office is closed untill Monday, so Oyelaran will have to wiat.",
  "en ocr": "Tlie prisoner, wbo was rnuch agitated, said tbat he had never seen the wit ness before iu his life.",
  de: "Ich habe gestern einen Breif von meiner Bank bekomen, und warscheinlich muss ich ihn heute beantworten.",
  fr: "J'ai reçu une letre de ma banque, mais je ne comprends pas le problme et son adresse a changé aujourdhui.",
  ru: "Вобщем, я сегодня опаздал на работу, и надо сказать кому то об этом.",
  zh: "今天天汽很好，我们去公圆散步。",
};

export function exampleOf(language, channel) {
  return EXAMPLES[`${language} ${channel}`] ?? EXAMPLES[language] ?? EXAMPLES.en;
}

// By default as its own speakers write it. The server calls a language that it cannot name "und".
export function nameOf(code, locale = code) {
  try {
    const name = code === "und" ? "another language" : new Intl.DisplayNames([locale], { type: "language" }).of(code);
    return locale === code ? name[0].toUpperCase() + name.slice(1) : name;
  } catch { // a trained model may have any name
    return code;
  }
}
