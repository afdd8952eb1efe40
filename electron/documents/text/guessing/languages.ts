// What each language looks like outside ASCII, and the code pages in which it has been written.
import type { Encoding } from '../encodings';

/** Latin letters stand among those of ASCII, and the others in words of their own. */
export type Script = 'latin' | 'alphabet' | 'east-asian';

export interface CodePages {
  windows: Encoding;
  dos?: Encoding;
  /** Of Unix and of old Macs, and those that add to the others. */
  others?: Encoding[];
}

export interface Language {
  /** As in a locale. */
  tags: string[];
  script: Script;
  pages: CodePages;
  /** How seldom a file is in it, as a cost. */
  rarity: number;
  /** In lower case, the commonest first. */
  letters: string;
  /** Where there are thousands more: the codes that its Windows page gives to those in daily use, and their share. */
  more?: { first: number; last: number; share: number };
}

const WESTERN: CodePages = { windows: 'windows-1252', dos: 'cp850', others: ['iso-8859-15', 'cp437', 'macintosh'] };
const CENTRAL: CodePages = { windows: 'windows-1250', dos: 'cp852', others: ['iso-8859-2'] };
const BALTIC: CodePages = { windows: 'windows-1257', dos: 'cp775', others: ['iso-8859-13'] };
const CYRILLIC: CodePages = { windows: 'windows-1251', dos: 'ibm866', others: ['koi8-r', 'koi8-u', 'iso-8859-5'] };
const TURKISH: CodePages = { windows: 'windows-1254', dos: 'cp857' };
const GREEK: CodePages = { windows: 'windows-1253', dos: 'cp737', others: ['iso-8859-7'] };
const HEBREW: CodePages = { windows: 'windows-1255', dos: 'cp862', others: ['iso-8859-8'] };
const ARABIC: CodePages = { windows: 'windows-1256', others: ['iso-8859-6'] };

const inScript =
  (script: Script) =>
  (tags: string, pages: CodePages, rarity: number, letters: string, more?: Language['more']): Language => ({
    tags: tags.split(' '),
    script,
    pages,
    rarity,
    letters,
    more,
  });
const [latin, alphabet, eastAsian] = [inScript('latin'), inScript('alphabet'), inScript('east-asian')];

export const LANGUAGES: Language[] = [
  // English has accents in names and borrowed words, from anywhere.
  latin('en', WESTERN, 0, 'éüöáäíóèñçãøåëàúßïôêâæîûòõìù'),
  latin('de', WESTERN, 0, 'üäöß'),
  latin('fr', WESTERN, 0, 'éèàêçôîâùûœïë'),
  latin('es gl eu', WESTERN, 0, 'óáíéñúü'),
  latin('pt', WESTERN, 0.5, 'ãçáéíóõúêâàô'),
  latin('it', WESTERN, 0.5, 'èàùòéì'),
  latin('nl af', WESTERN, 1, 'ëéïóèöü'),
  latin('sv fi', WESTERN, 1, 'äöåé'),
  latin('da nb nn no', WESTERN, 1.5, 'åøæé'),
  latin('ca', WESTERN, 2, 'óàéíèçòúïü'),
  latin('is fo', WESTERN, 4, 'ðáíóþæöúýé'),
  latin('pl', CENTRAL, 1, 'łąężóśćńź'),
  latin('cs', CENTRAL, 1.5, 'íáěřéčžýšůúňóťď'),
  latin('sk', CENTRAL, 2.5, 'áíčýéúžťšľôóňäďĺŕ'),
  latin('hu', CENTRAL, 1.5, 'áéóöíőüúű'),
  latin('ro', CENTRAL, 2, 'ăţşîâ'),
  latin('hr sl bs', CENTRAL, 2, 'čšžćđ'),
  latin('et', BALTIC, 3, 'äõüöšž'),
  latin('lt', BALTIC, 3, 'šėųžįąūčę'),
  latin('lv', BALTIC, 3, 'āēīšūļņžķģč'),
  latin('tr az', TURKISH, 1, 'ıüşçğöİâ'),
  // Its code page writes most tones as marks of their own.
  latin('vi', { windows: 'windows-1258' }, 3, '\u0323\u0301\u0309\u0300ôêđươàáâ\u0303óăùíúé'),
  alphabet('ru', CYRILLIC, 0, 'оеаинтсрвлкмдпуяызьбгйчхжюшцщэфёъ'),
  alphabet('uk', CYRILLIC, 1.5, 'оаниівтерксдлумпязбьгйчхжцюєшїщфґ'),
  alphabet('bg', CYRILLIC, 2, 'аеоинтрсвдкплмзъябугчжйцшщфхюь'),
  alphabet('sr mk', CYRILLIC, 3, 'аеионтрсвкудпмјлзбгчшњцжљћхфђќѓџ'),
  alphabet('be', CYRILLIC, 4, 'аныірелктсвдпямуоцзьўэчгбйшхжюёф'),
  alphabet('el', GREEK, 1.5, 'αοετινρσμηπκυςίλάέόγδήχθωύφώβξζψϊ'),
  alphabet('he', HEBREW, 2, 'יוהתלמראבשנעקדםחפכסגןצטזךףץ'),
  alphabet('ar', ARABIC, 1.5, 'اليمتونربةعدفسهأقكحجطصإخشىذضزثغءئظّؤًَُِآ'),
  alphabet('fa ur', ARABIC, 3, 'ايردنهومتبسشکلزفگخپعقجحصآچطذغظضثژئ'),
  alphabet('th', { windows: 'windows-874' }, 2, 'านร่อกเง้มัยดีลวตบทสิแไหคะปขพจืชใำู์ุถ็โผณซึฟธญภษศๆฐฉ'),
  eastAsian(
    'ja',
    { windows: 'shift_jis', others: ['euc-jp'] },
    0.5,
    'のいしにをはたまですーてなとがるれかんンっらもこりルくあうイトスきせださよけフつおッわクどそめえプシリラタアドァち' +
      'ジデコやみょレテ日ロ人一バ定ムマ大本グィ用カ年出ばパ中オメ行名ウエサキブ表時会ろ合数場ねゃ入作文上ずョュ分見前事チナ',
    { first: 0x829f, last: 0x9872, share: 0.3 },
  ),
  eastAsian(
    'zh_CN zh_SG zh',
    { windows: 'gbk', others: ['gb18030'] },
    0,
    '的一是不了在有人中文用个为这我件出上数大时到以要无行定可他名法们来字和你地于使对会生能式国就作下选标项也说成目将入置' +
      '表示后过子分年发开如本或得自好设输前动指错信已列号包进没打方小所面多同取程序存值加那请者么看位经当户据格器内然误部新录' +
      '家天理学都现还间正模图重点心应主其些工果此从系被务机之提关最回制世界息度体密失败务全明软安化建接等并高公里测试配码',
    { first: 0xb0a1, last: 0xd7f9, share: 0.4 },
  ),
  eastAsian(
    'zh_TW zh_HK',
    { windows: 'big5' },
    1,
    '的一是不了在有人中用個為這我文檔出上數大時到以要無行定可他名法們來字和你地於使對會生能式國就作下選標項也說成目將入案' +
      '表示後過子分年發開如本或得自好設輸前動指錯資已列號件進沒取方小所面多同元程置存值加那請者麼看位經當料訊格器內然誤部新錄' +
      '家天理學都現還間正模圖重點心應主其些工果此從系被顯機之提關最回稱世界結度體密失敗務全明型安化建接等並高公裡測試組碼',
    { first: 0xa440, last: 0xc67e, share: 0.4 },
  ),
  eastAsian(
    'ko',
    { windows: 'euc-kr' },
    0.5,
    '다이니을는에지의하를가로습시수기일고한자은서사합정리스어인있파대용없아도트오할문나그위보으만해상제표않들라면터전치적부음요' +
      '주것소력게여입과행했구름성모명드우경장실내작화동세되중설식크프바개비원거안데계무공신연생마미었선러업단와조면관치저회국학' +
      '할때출목형된음호버디간류말진물영년분결재록없야십추려방었유발까열환변값않알반각금녕번감메터운같래된네더키본',
    { first: 0xb0a1, last: 0xc8fe, share: 0.15 },
  ),
];
