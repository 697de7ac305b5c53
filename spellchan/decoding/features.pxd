# The features of an edit. This is their one table: a field's name is the key of its weight in a model's settings, and
# its position is its number. "New" is the candidate and "old" the words as written. Every field must be a float.
# Stored models use these names, so none can be renamed.

cdef struct EditFeatures:
    float bias              # always 1
    float fit_new           # log10 P(new words | context) - log10 P(new words), under the n-gram model
    float fit_old           # the same for the words as written
    float matched_new       # the total length of the n-gram histories that the model has for the new words
    float affinity_new      # as fit_new, under the context model
    float affinity_old      # the same for the words as written
    float prior_new         # log10 frequency of the new words
    float prior_old         # the same for the words as written
    float set_phrase        # the part of fit_new above 2.5, which is discounted: completing an idiom is weak evidence
    float poor_fit          # how far fit_new + affinity_new falls below 1
    float channel           # the channel's cost
    float edits             # the edit distance
    float sound_edits       # the edit distance between the phonetic keys, up to 2
    float first_letter      # the first letter changes
    float listed            # the word is a listed misspelling of the new word
    float shortness         # 4 / the number of characters written
    float damage            # edits / the number of characters written
    float capital_new       # the cost of the token's case, given the new word
    float capital_old       # the same, given the word as written
    float name_like         # capitalised in mid-sentence
    float starts_capital    # capitalised where any word would be
    float acronym_like      # in capitals, among words that are not
    float attested          # in no dictionary, but seen in a corpus
    float doubtful          # in the lexicon, but only as a name, an abbreviation or a very rare word
    float composed          # unknown, but made of known words and affixes
    float repeats           # log2 of this unknown word's count in the text or its project
    float from_text         # the new word comes from the text, the collection or the user
    float echo_new          # burstiness: log10 of the new word's count in the rest of the text, over its expected count
    float echo_old          # the same for the word as written
    float noise             # log10 of the text's rate of other misspellings, over the usual rate
    float name_beside       # capitalised, and so is the next word or the one before
    float unknown_beside    # how many of the four nearest words are unknown too
    float in_compound       # joined to a neighbour by a hyphen
    float engine_doubt      # the OCR engine's usual confidence, minus its confidence in this word
    float split             # makes more words
    float merge             # makes fewer words
    float stray             # removes a token
    float same_letters      # changes only spaces and hyphens
    float homophone         # both words sound the same
    float apostrophe        # the words differ by an apostrophe
    float inflection        # they are two forms of one word
    float confused          # they are in a confusion set
    float notorious         # they are among the few most often confused
    float vouched           # not in the lexicon, but in a list of terms or in specialist prose
    float derived           # regularly derived from a known word, or from one that the project uses
    float same_stem         # the edit changes only the ending of a derived word, to one that sounds different
    float in_code           # the word occurs in the project's code
    float short_repeats     # repeats * shortness: a short string that recurs is a name
    float pair_repeats      # log2 of the count of the word's bigram with a neighbour, in the text or its project
    float compound          # splits or merges two words of which neither is a function word
    float rare_old          # how far prior_old is below the frequencies at which the language models are reliable
    float rare_new          # the same for prior_new
    float clean_text        # a long text with hardly a typo: how far noise is below that of one correct sentence
    float jargon            # the share of terms, rare words and code in the rest of the sentence
    float dialect           # within quotation marks, log10 of the rate of words like goin' in the text or its project
    float glued             # joined to another word by a slash or a full stop
    float bare              # the text looks like a search query: a few words with no capital or punctuation
    float bare_name         # in such a text, the word is attested as a name or on the web
    float bare_spacing      # in such a text, only spaces and hyphens change
    float doubled           # removes one of two equal words
    float article           # makes an article agree with the sound of the next word
    float haste             # the share of the text's sentences that lack their capitals
    float unclosed          # the text ends without punctuation
    float misspelling       # a listed misspelling of some word, and too long to be an abbreviation
    float in_title          # capitalised beside a common word that is too, as in a heading
    float lone_capital      # a single capital letter, as a label or a variable is
    float sound_text        # from 0 to 1, how free of other errors the text seems
    float mere_rarity       # prior_new - prior_old beyond 1, if the two words are not known to be confused
    float short_first       # splits off a very frequent first word, after which a space is most often lost
    float accents           # only accents change, and none is simply removed
    float accents_lost      # for such an edit, log10 of how often the rest of the text omits its accents
    float noun_capital      # capitalises a noun
    float made_of_words     # in no dictionary, but a compound of its words
    float rare_form         # the new word is only among the rare forms, or is a compound
    float noun_like         # replaces name_like in a language that capitalises all nouns
    float noisy             # how far noise is above 0
    float attested_name     # capitalised, and attested in a corpus
    float own_term          # as from_text, but not for a word that the user has listed
    float after_apostrophe  # an apostrophe comes just before it, as in 'em
    float particle          # splits a verb from its particle: to shut down
    float after_frequent    # and it follows a very frequent word, which may be a preposition: prior to shutdown
    float short_text        # near 1 for a lone sentence, and 0 for a project or for words in a confusion set
    float english_word      # in another language: log10 of how much likelier the word is in English, if it is
    float english_beside    # the same for the four nearest words together
    float english_phrase    # the lesser of those two: an English word among English words
    float loan              # an English verb with the language's own affixes, and more than its accents change
    float headword          # in a document, a word in lower case starts a paragraph or a cell, as an identifier does
    float lone_word         # and no other word follows it there
    float lone_letter       # one letter that is no function word, as a variable or an option is
    float hyphen_lost       # the word as written is one that the language hyphenates
    float quoted            # within quotation marks, where terms and labels stand
    float confused_first    # confused * first_letter: for a listed pair, the spellings' difference says little
    float confused_channel  # confused * channel
    float confused_short    # what short_text would be, for words in a confusion set
    # From here on, they are computed only where the sentence model is asked. Scans always have the first two.
    float pairs_new         # log10 of the new words' bigram counts in the text, over those that the n-grams expect
    float pairs_old         # the same for the words as written
    float earlier           # the log odds that the edit had before the sentence model was asked
    float sentence_new      # as fit_new, under the sentence model
    float sentence_old      # the same for the word as written
    float sentence_poor     # how far sentence_new is below 0
    float sentence_odd      # how far sentence_old is below -1
    float sentence_lead     # log10 of how much likelier the model finds the new word than the old, clipped
    float sentence_several  # sentence_new - sentence_old, in their place where either has several words
    float sentence_beside   # for real words: how much better that model finds their two neighbours with the new ones
    float both_agree        # the lesser of the n-gram model's and the sentence model's gain in fit
    float classed_new       # the sentence model knows the new word only by its suffix
    float classed_old       # the same for the word as written
    float term_repeats      # the word as written is known but rare: log2 of its count in the text or its project
    float longer            # the new word has more letters
    float shorter           # it has fewer
    float last_letter       # the last letter changes
    float final_s           # a final s comes or goes
    float distant           # the spellings are more than one edit apart
    float confused_last     # confused * last_letter
    float reordered         # only the order of the letters changes

cdef enum:
    MAX_EXTRA_FEATURES = 36

cdef struct FeatureVector:  # the values of the features, or their weights
    EditFeatures common
    float extra[<int>MAX_EXTRA_FEATURES]    # those that one pipeline adds
