namespace EdgeAgent.Benchmarks.Exports;

/// <summary>How one plant names its columns. In a pattern, {0} is the stream and {1} its end.</summary>
internal sealed record Dialect(string Temperature, string Flow, string Pressure, string Words, string Decoys)
{
    private const string EnglishDecoys = "T:Outdoor Air Temp|T:Pump Bearing Temp|T:Motor Winding Temp|T:Tank Temp|T:Control Room Temp|T:Flue Gas Temp|T:Reactor Temp|T:Column Top Temp|"
        + "T:Gearbox Oil Temp|T:Dryer Temp|S:Outlet Temp Setpoint|S:Supply Temp SP|F:Makeup Water Flow|F:Fuel Gas Flow|F:Reflux Flow|F:Product Flow|P:Instrument Air Pressure|"
        + "P:Pump Discharge Pressure|P:Reactor Pressure|N:Tank Level|N:Valve Position|N:Pump Speed|N:Motor Current|N:Pump Power|N:Humidity|I:Boiler|I:Compressor Stage";

    public static Dialect[] Plain { get; } =
    [
        new("{0} {1} Temp", "{0} Flow", "{0} Pressure",
            "Inlet|Outlet|Supply|Return|Hot Side|Cold Side|Primary|Secondary|Condenser Water|Chilled Water|Condensing Temp|Evaporating Temp|Steam|Water|Lube Oil|Cooling Water", EnglishDecoys),
        new("{1} {0} Temperature", "{0} Flow Rate", "{0} Press",
            "Entering|Leaving|Flow|Return|Shell|Tube|District Heating|Secondary|Cond Water|Evap Water|Cond Sat Temp|Evap Refrigerant Temp|Shell Steam|Process Water|Oil|Seawater", EnglishDecoys),
        new("{0} Temperature {1}", "Flow {0}", "{0} Pressure",
            "In|Out|Supply|Return|Product|Coolant|Primary Circuit|Secondary Circuit|Condenser|Evaporator|Saturated Condensing Temperature|Saturated Suction Temperature|Heating Steam|Wash Water|Hydraulic Oil|Water",
            EnglishDecoys),
    ];

    public static Dialect[] Short { get; } =
    [
        new("T_{0}_{1}", "F_{0}", "P_{0}", "in|out|sup|ret|hot|cold|prim|sec|cdw|chw|T_sat_cond|T_sat_evap|stm|wtr|oil|cw",
            "T:T_amb|T:T_brg|T:T_tank|T:T_room|T:T_stack|T:T_rx|T:T_top|S:T_out_sp|S:T_ref|F:F_fuel|F:F_mu|F:F_prod|P:P_ia|P:P_disch|N:lvl|N:valve_pos|N:rpm|N:amps|N:rh|I:blr|I:comp"),
        new("{0}{1}Temp", "{0}Flow", "{0}Press", "In|Out|Sup|Ret|Hot|Cold|Pri|Sec|Cond|Evap|CondSatTemp|EvapSatTemp|Steam|Water|Oil|Coolant",
            "T:OATemp|T:BrgTemp|T:TankTemp|T:ZoneTemp|T:StackTemp|T:OvenTemp|S:OutTempSP|F:GasFlow|F:MakeupFlow|P:DuctPress|P:PumpDischPress|N:TankLevel|N:VlvPos|N:VfdSpeed|N:PumpKW|I:Boiler|I:Ahu"),
    ];

    public static Dialect[] Foreign { get; } =
    [
        new("{0} {1}temperatur", "Durchfluss {0}", "Druck {0}",
            "Eintritts|Austritts|Vorlauf|Rücklauf|Warme Seite|Kalte Seite|Primär|Sekundär|Kühlwasser|Kaltwasser|Verflüssigungstemperatur|Verdampfungstemperatur|Heizdampf|Wasser|Schmieröl|Kühlwasser",
            "T:Außentemperatur|T:Lagertemperatur|T:Speichertemperatur|T:Raumtemperatur|T:Abgastemperatur|T:Reaktortemperatur|S:Vorlauf Sollwert|F:Durchfluss Erdgas|F:Nachspeisemenge|P:Druck Druckluft|N:Füllstand|N:Ventilstellung|N:Drehzahl|I:Kessel"),
        new("Température {1} {0}", "Débit {0}", "Pression {0}",
            "entrée|sortie|départ|retour|côté chaud|côté froid|primaire|secondaire|eau condenseur|eau glacée|Température de condensation|Température d'évaporation|vapeur|eau|huile|eau de refroidissement",
            "T:Température extérieure|T:Température palier|T:Température ballon|T:Température local|T:Température fumées|S:Consigne départ|F:Débit gaz|F:Débit appoint|P:Pression air comprimé|N:Niveau cuve|N:Position vanne|N:Vitesse pompe|I:chaudière"),
        new("Temperatura {1} {0}", "Caudal {0}", "Presión {0}",
            "entrada|salida|impulsión|retorno|lado caliente|lado frío|primario|secundario|agua condensador|agua evaporador|Temperatura de condensación|Temperatura de evaporación|vapor|agua|aceite|agua de refrigeración",
            "T:Temperatura exterior|T:Temperatura cojinete|T:Temperatura depósito|T:Temperatura sala|T:Temperatura humos|S:Consigna impulsión|F:Caudal gas|F:Caudal aporte|P:Presión red|N:Nivel depósito|N:Apertura válvula|N:Velocidad bomba|I:caldera"),
        new("Temperatura {1} {0}", "Portata {0}", "Pressione {0}",
            "ingresso|uscita|mandata|ritorno|lato caldo|lato freddo|primario|secondario|acqua condensatore|acqua refrigerata|Temperatura di condensazione|Temperatura di evaporazione|vapore|acqua|olio|acqua di raffreddamento",
            "T:Temperatura esterna|T:Temperatura cuscinetto|T:Temperatura serbatoio|T:Temperatura fumi|S:Set mandata|F:Portata gas|F:Portata reintegro|P:Pressione rete|N:Livello vasca|N:Posizione valvola|I:caldaia"),
        new("{1}temperatuur {0}", "Debiet {0}", "Druk {0}",
            "Inlaat|Uitlaat|Aanvoer|Retour|warme zijde|koude zijde|primair|secundair|condensor|verdamper|Condensatietemperatuur|Verdampingstemperatuur|stoom|water|olie|koelwater",
            "T:Buitentemperatuur|T:Lagertemperatuur|T:Temperatuur buffervat|T:Ruimtetemperatuur|T:Rookgastemperatuur|S:Gewenste aanvoertemperatuur|F:Debiet aardgas|P:Druk perslucht|N:Niveau tank|N:Klepstand|N:Toerental|I:ketel"),
        new("{1} {0} temp", "Flöde {0}", "Tryck {0}",
            "Inlopp|Utlopp|Framledning|Retur|varma sidan|kalla sidan|primär|sekundär|kondensor|förångare|Kondenseringstemperatur|Förångningstemperatur|ånga|vatten|olja|kylvatten",
            "T:Utetemperatur|T:Lagertemperatur|T:Tank temp|T:Rumstemperatur|T:Rökgastemperatur|S:Börvärde framledning|F:Flöde bränsle|P:Tryck expansion|N:Nivå tank|N:Ventilläge|N:Varvtal|I:panna"),
    ];

    /// <summary>In the order of <see cref="Words"/>.</summary>
    internal enum Word { In, Out, Supply, Return, Hot, Cold, Primary, Secondary, Condenser, Evaporator, Condensing, Evaporating, Steam, Water, Oil, Coolant }

    public string this[Word word] => Words.Split('|')[(int)word];

    public static string Fill(string pattern, string stream, string end = "") => pattern.Replace("{0}", stream, StringComparison.Ordinal).Replace("{1}", end, StringComparison.Ordinal);
}
