<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Paris">
    <coordinates>
     <x>2.35</x>
     <y>48.86</y>
    </coordinates>
   </node>
   <node id="Lyon">
    <coordinates>
     <x>4.84</x>
     <y>45.76</y>
    </coordinates>
   </node>
   <node id="Marseille">
    <coordinates>
     <x>5.37</x>
     <y>43.3</y>
    </coordinates>
   </node>
   <node id="Toulouse">
    <coordinates>
     <x>1.44</x>
     <y>43.6</y>
    </coordinates>
   </node>
   <node id="Lille">
    <coordinates>
     <x>3.06</x>
     <y>50.63</y>
    </coordinates>
   </node>
   <node id="Bordeaux">
    <coordinates>
     <x>-0.58</x>
     <y>44.84</y>
    </coordinates>
   </node>
   <node id="Nice">
    <coordinates>
     <x>7.27</x>
     <y>43.7</y>
    </coordinates>
   </node>
   <node id="Nantes">
    <coordinates>
     <x>-1.55</x>
     <y>47.22</y>
    </coordinates>
   </node>
   <node id="Strasbourg">
    <coordinates>
     <x>7.75</x>
     <y>48.58</y>
    </coordinates>
   </node>
   <node id="Rennes">
    <coordinates>
     <x>-1.68</x>
     <y>48.11</y>
    </coordinates>
   </node>
   <node id="Grenoble">
    <coordinates>
     <x>5.72</x>
     <y>45.19</y>
    </coordinates>
   </node>
   <node id="Rouen">
    <coordinates>
     <x>1.1</x>
     <y>49.44</y>
    </coordinates>
   </node>
   <node id="Montpellier">
    <coordinates>
     <x>3.88</x>
     <y>43.61</y>
    </coordinates>
   </node>
   <node id="Nancy">
    <coordinates>
     <x>6.18</x>
     <y>48.69</y>
    </coordinates>
   </node>
   <node id="Clermont">
    <coordinates>
     <x>3.09</x>
     <y>45.78</y>
    </coordinates>
   </node>
   <node id="Tours">
    <coordinates>
     <x>0.69</x>
     <y>47.39</y>
    </coordinates>
   </node>
   <node id="Orleans">
    <coordinates>
     <x>1.91</x>
     <y>47.9</y>
    </coordinates>
   </node>
   <node id="Dijon">
    <coordinates>
     <x>5.04</x>
     <y>47.32</y>
    </coordinates>
   </node>
   <node id="Reims">
    <coordinates>
     <x>4.03</x>
     <y>49.26</y>
    </coordinates>
   </node>
   <node id="Limoges">
    <coordinates>
     <x>1.26</x>
     <y>45.83</y>
    </coordinates>
   </node>
  </nodes>
  <links>
   <link id="Paris-Lille">
    <source>Paris</source>
    <target>Lille</target>
   </link>
   <link id="Paris-Rouen">
    <source>Paris</source>
    <target>Rouen</target>
   </link>
   <link id="Paris-Reims">
    <source>Paris</source>
    <target>Reims</target>
   </link>
   <link id="Paris-Orleans">
    <source>Paris</source>
    <target>Orleans</target>
   </link>
   <link id="Paris-Dijon">
    <source>Paris</source>
    <target>Dijon</target>
   </link>
   <link id="Paris-Rennes">
    <source>Paris</source>
    <target>Rennes</target>
   </link>
   <link id="Lille-Rouen">
    <source>Lille</source>
    <target>Rouen</target>
   </link>
   <link id="Lille-Reims">
    <source>Lille</source>
    <target>Reims</target>
   </link>
   <link id="Rouen-Rennes">
    <source>Rouen</source>
    <target>Rennes</target>
   </link>
   <link id="Reims-Nancy">
    <source>Reims</source>
    <target>Nancy</target>
   </link>
   <link id="Nancy-Strasbourg">
    <source>Nancy</source>
    <target>Strasbourg</target>
   </link>
   <link id="Nancy-Dijon">
    <source>Nancy</source>
    <target>Dijon</target>
   </link>
   <link id="Strasbourg-Dijon">
    <source>Strasbourg</source>
    <target>Dijon</target>
   </link>
   <link id="Dijon-Lyon">
    <source>Dijon</source>
    <target>Lyon</target>
   </link>
   <link id="Rennes-Nantes">
    <source>Rennes</source>
    <target>Nantes</target>
   </link>
   <link id="Nantes-Tours">
    <source>Nantes</source>
    <target>Tours</target>
   </link>
   <link id="Nantes-Bordeaux">
    <source>Nantes</source>
    <target>Bordeaux</target>
   </link>
   <link id="Tours-Orleans">
    <source>Tours</source>
    <target>Orleans</target>
   </link>
   <link id="Tours-Limoges">
    <source>Tours</source>
    <target>Limoges</target>
   </link>
   <link id="Orleans-Clermont">
    <source>Orleans</source>
    <target>Clermont</target>
   </link>
   <link id="Limoges-Bordeaux">
    <source>Limoges</source>
    <target>Bordeaux</target>
   </link>
   <link id="Limoges-Clermont">
    <source>Limoges</source>
    <target>Clermont</target>
   </link>
   <link id="Limoges-Toulouse">
    <source>Limoges</source>
    <target>Toulouse</target>
   </link>
   <link id="Bordeaux-Toulouse">
    <source>Bordeaux</source>
    <target>Toulouse</target>
   </link>
   <link id="Clermont-Lyon">
    <source>Clermont</source>
    <target>Lyon</target>
   </link>
   <link id="Clermont-Montpellier">
    <source>Clermont</source>
    <target>Montpellier</target>
   </link>
   <link id="Toulouse-Montpellier">
    <source>Toulouse</source>
    <target>Montpellier</target>
   </link>
   <link id="Montpellier-Marseille">
    <source>Montpellier</source>
    <target>Marseille</target>
   </link>
   <link id="Lyon-Marseille">
    <source>Lyon</source>
    <target>Marseille</target>
   </link>
   <link id="Lyon-Grenoble">
    <source>Lyon</source>
    <target>Grenoble</target>
   </link>
   <link id="Grenoble-Nice">
    <source>Grenoble</source>
    <target>Nice</target>
   </link>
   <link id="Marseille-Nice">
    <source>Marseille</source>
    <target>Nice</target>
   </link>
  </links>
 </networkStructure>
 <demands>
  <demand id="Paris-Lyon">
   <source>Paris</source>
   <target>Lyon</target>
   <demandValue>800.0</demandValue>
  </demand>
  <demand id="Paris-Marseille">
   <source>Paris</source>
   <target>Marseille</target>
   <demandValue>800.0</demandValue>
  </demand>
  <demand id="Paris-Toulouse">
   <source>Paris</source>
   <target>Toulouse</target>
   <demandValue>600.0</demandValue>
  </demand>
  <demand id="Paris-Lille">
   <source>Paris</source>
   <target>Lille</target>
   <demandValue>600.0</demandValue>
  </demand>
  <demand id="Paris-Bordeaux">
   <source>Paris</source>
   <target>Bordeaux</target>
   <demandValue>500.0</demandValue>
  </demand>
  <demand id="Paris-Nice">
   <source>Paris</source>
   <target>Nice</target>
   <demandValue>400.0</demandValue>
  </demand>
  <demand id="Paris-Nantes">
   <source>Paris</source>
   <target>Nantes</target>
   <demandValue>500.0</demandValue>
  </demand>
  <demand id="Paris-Strasbourg">
   <source>Paris</source>
   <target>Strasbourg</target>
   <demandValue>500.0</demandValue>
  </demand>
  <demand id="Paris-Rennes">
   <source>Paris</source>
   <target>Rennes</target>
   <demandValue>400.0</demandValue>
  </demand>
  <demand id="Paris-Grenoble">
   <source>Paris</source>
   <target>Grenoble</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Paris-Rouen">
   <source>Paris</source>
   <target>Rouen</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Paris-Montpellier">
   <source>Paris</source>
   <target>Montpellier</target>
   <demandValue>400.0</demandValue>
  </demand>
  <demand id="Paris-Nancy">
   <source>Paris</source>
   <target>Nancy</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Paris-Clermont">
   <source>Paris</source>
   <target>Clermont</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Paris-Tours">
   <source>Paris</source>
   <target>Tours</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Paris-Orleans">
   <source>Paris</source>
   <target>Orleans</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Paris-Dijon">
   <source>Paris</source>
   <target>Dijon</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Paris-Reims">
   <source>Paris</source>
   <target>Reims</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Paris-Limoges">
   <source>Paris</source>
   <target>Limoges</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Marseille">
   <source>Lyon</source>
   <target>Marseille</target>
   <demandValue>400.0</demandValue>
  </demand>
  <demand id="Lyon-Toulouse">
   <source>Lyon</source>
   <target>Toulouse</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Lyon-Lille">
   <source>Lyon</source>
   <target>Lille</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Lyon-Bordeaux">
   <source>Lyon</source>
   <target>Bordeaux</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Lyon-Nice">
   <source>Lyon</source>
   <target>Nice</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Nantes">
   <source>Lyon</source>
   <target>Nantes</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Strasbourg">
   <source>Lyon</source>
   <target>Strasbourg</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Rennes">
   <source>Lyon</source>
   <target>Rennes</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Grenoble">
   <source>Lyon</source>
   <target>Grenoble</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Rouen">
   <source>Lyon</source>
   <target>Rouen</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Montpellier">
   <source>Lyon</source>
   <target>Montpellier</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lyon-Nancy">
   <source>Lyon</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lyon-Clermont">
   <source>Lyon</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lyon-Tours">
   <source>Lyon</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lyon-Orleans">
   <source>Lyon</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lyon-Dijon">
   <source>Lyon</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lyon-Reims">
   <source>Lyon</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lyon-Limoges">
   <source>Lyon</source>
   <target>Limoges</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Marseille-Toulouse">
   <source>Marseille</source>
   <target>Toulouse</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Marseille-Lille">
   <source>Marseille</source>
   <target>Lille</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Marseille-Bordeaux">
   <source>Marseille</source>
   <target>Bordeaux</target>
   <demandValue>300.0</demandValue>
  </demand>
  <demand id="Marseille-Nice">
   <source>Marseille</source>
   <target>Nice</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Marseille-Nantes">
   <source>Marseille</source>
   <target>Nantes</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Marseille-Strasbourg">
   <source>Marseille</source>
   <target>Strasbourg</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Marseille-Rennes">
   <source>Marseille</source>
   <target>Rennes</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Marseille-Grenoble">
   <source>Marseille</source>
   <target>Grenoble</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Marseille-Rouen">
   <source>Marseille</source>
   <target>Rouen</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Marseille-Montpellier">
   <source>Marseille</source>
   <target>Montpellier</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Marseille-Nancy">
   <source>Marseille</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Marseille-Clermont">
   <source>Marseille</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Marseille-Tours">
   <source>Marseille</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Marseille-Orleans">
   <source>Marseille</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Marseille-Dijon">
   <source>Marseille</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Marseille-Reims">
   <source>Marseille</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Marseille-Limoges">
   <source>Marseille</source>
   <target>Limoges</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Lille">
   <source>Toulouse</source>
   <target>Lille</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Toulouse-Bordeaux">
   <source>Toulouse</source>
   <target>Bordeaux</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Toulouse-Nice">
   <source>Toulouse</source>
   <target>Nice</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Nantes">
   <source>Toulouse</source>
   <target>Nantes</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Toulouse-Strasbourg">
   <source>Toulouse</source>
   <target>Strasbourg</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Toulouse-Rennes">
   <source>Toulouse</source>
   <target>Rennes</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Grenoble">
   <source>Toulouse</source>
   <target>Grenoble</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Rouen">
   <source>Toulouse</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Montpellier">
   <source>Toulouse</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Nancy">
   <source>Toulouse</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Clermont">
   <source>Toulouse</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Tours">
   <source>Toulouse</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Orleans">
   <source>Toulouse</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Dijon">
   <source>Toulouse</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Reims">
   <source>Toulouse</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Toulouse-Limoges">
   <source>Toulouse</source>
   <target>Limoges</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Bordeaux">
   <source>Lille</source>
   <target>Bordeaux</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lille-Nice">
   <source>Lille</source>
   <target>Nice</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Nantes">
   <source>Lille</source>
   <target>Nantes</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lille-Strasbourg">
   <source>Lille</source>
   <target>Strasbourg</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Lille-Rennes">
   <source>Lille</source>
   <target>Rennes</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Grenoble">
   <source>Lille</source>
   <target>Grenoble</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Rouen">
   <source>Lille</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Montpellier">
   <source>Lille</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Nancy">
   <source>Lille</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Clermont">
   <source>Lille</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Tours">
   <source>Lille</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Orleans">
   <source>Lille</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Dijon">
   <source>Lille</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Reims">
   <source>Lille</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Lille-Limoges">
   <source>Lille</source>
   <target>Limoges</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Nice">
   <source>Bordeaux</source>
   <target>Nice</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Nantes">
   <source>Bordeaux</source>
   <target>Nantes</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Bordeaux-Strasbourg">
   <source>Bordeaux</source>
   <target>Strasbourg</target>
   <demandValue>200.0</demandValue>
  </demand>
  <demand id="Bordeaux-Rennes">
   <source>Bordeaux</source>
   <target>Rennes</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Grenoble">
   <source>Bordeaux</source>
   <target>Grenoble</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Rouen">
   <source>Bordeaux</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Montpellier">
   <source>Bordeaux</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Nancy">
   <source>Bordeaux</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Clermont">
   <source>Bordeaux</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Tours">
   <source>Bordeaux</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Orleans">
   <source>Bordeaux</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Dijon">
   <source>Bordeaux</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Reims">
   <source>Bordeaux</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Bordeaux-Limoges">
   <source>Bordeaux</source>
   <target>Limoges</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Nantes">
   <source>Nice</source>
   <target>Nantes</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Strasbourg">
   <source>Nice</source>
   <target>Strasbourg</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Rennes">
   <source>Nice</source>
   <target>Rennes</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Grenoble">
   <source>Nice</source>
   <target>Grenoble</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Rouen">
   <source>Nice</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Montpellier">
   <source>Nice</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Nancy">
   <source>Nice</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Clermont">
   <source>Nice</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Tours">
   <source>Nice</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Orleans">
   <source>Nice</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Dijon">
   <source>Nice</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nice-Reims">
   <source>Nice</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Strasbourg">
   <source>Nantes</source>
   <target>Strasbourg</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Rennes">
   <source>Nantes</source>
   <target>Rennes</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Grenoble">
   <source>Nantes</source>
   <target>Grenoble</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Rouen">
   <source>Nantes</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Montpellier">
   <source>Nantes</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Nancy">
   <source>Nantes</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Clermont">
   <source>Nantes</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Tours">
   <source>Nantes</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Orleans">
   <source>Nantes</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Dijon">
   <source>Nantes</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Reims">
   <source>Nantes</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Nantes-Limoges">
   <source>Nantes</source>
   <target>Limoges</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Rennes">
   <source>Strasbourg</source>
   <target>Rennes</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Grenoble">
   <source>Strasbourg</source>
   <target>Grenoble</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Rouen">
   <source>Strasbourg</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Montpellier">
   <source>Strasbourg</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Nancy">
   <source>Strasbourg</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Clermont">
   <source>Strasbourg</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Tours">
   <source>Strasbourg</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Orleans">
   <source>Strasbourg</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Dijon">
   <source>Strasbourg</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Reims">
   <source>Strasbourg</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Strasbourg-Limoges">
   <source>Strasbourg</source>
   <target>Limoges</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Grenoble">
   <source>Rennes</source>
   <target>Grenoble</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Rouen">
   <source>Rennes</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Montpellier">
   <source>Rennes</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Nancy">
   <source>Rennes</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Clermont">
   <source>Rennes</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Tours">
   <source>Rennes</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Orleans">
   <source>Rennes</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Dijon">
   <source>Rennes</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rennes-Reims">
   <source>Rennes</source>
   <target>Reims</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Grenoble-Rouen">
   <source>Grenoble</source>
   <target>Rouen</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Grenoble-Montpellier">
   <source>Grenoble</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Grenoble-Nancy">
   <source>Grenoble</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Grenoble-Clermont">
   <source>Grenoble</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Grenoble-Tours">
   <source>Grenoble</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rouen-Montpellier">
   <source>Rouen</source>
   <target>Montpellier</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rouen-Nancy">
   <source>Rouen</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rouen-Clermont">
   <source>Rouen</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Rouen-Tours">
   <source>Rouen</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Montpellier-Nancy">
   <source>Montpellier</source>
   <target>Nancy</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Montpellier-Clermont">
   <source>Montpellier</source>
   <target>Clermont</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Montpellier-Tours">
   <source>Montpellier</source>
   <target>Tours</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Montpellier-Orleans">
   <source>Montpellier</source>
   <target>Orleans</target>
   <demandValue>100.0</demandValue>
  </demand>
  <demand id="Montpellier-Dijon">
   <source>Montpellier</source>
   <target>Dijon</target>
   <demandValue>100.0</demandValue>
  </demand>
 </demands>
</network>
